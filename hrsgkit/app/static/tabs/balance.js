// The heat balance, which follows each edit.

export const balance = { id: "balance", label: "Balance", kinds: ["case"], mount() {} };
