// Each tab is `{id, label, kinds, mount(panel, editor)}`, where `kinds` are those of the files that it is for.
import { balance } from "./balance.js";
import { design } from "./design.js";
import { fit } from "./fit.js";
import { offDesign } from "./off-design.js";
import { points } from "./points.js";

export const TABS = [balance, design, offDesign, points, fit];
