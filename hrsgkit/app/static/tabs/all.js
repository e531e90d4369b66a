// Each tab is `{id, label, kinds, mount(panel, editor)}`, where `kinds` are those of the files that it is for.
import { balance } from "./balance.js";
import { bid } from "./bid.js";
import { bids } from "./bids.js";
import { design } from "./design.js";
import { fit } from "./fit.js";
import { integrate } from "./integrate.js";
import { offDesign } from "./off-design.js";
import { optimize } from "./optimize.js";
import { options } from "./options.js";
import { points } from "./points.js";
import { sweep } from "./sweep.js";

export const TABS = [balance, design, offDesign, points, fit, sweep, optimize, options, bids, bid, integrate];
