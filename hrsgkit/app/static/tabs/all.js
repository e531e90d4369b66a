// Each tab is `{id, label, kinds, mount(panel, editor)}`, where `kinds` are those of the files that it is for.
import { balance } from "./balance.js";

export const TABS = [balance];
