"""Sizing: choosing the hardware that a case leaves open.

`search` is the entry. It turns the heat balance into `requirements`, and chooses the `general_arrangement`.
`fitting` tries each whole `casing` near that: it lists `candidates` with the `surface` that they may have,
completes them in `screening` as `screened_banks`, and takes the cheapest in `selection`. `trials` rates it.
`trim` and `operating_cases` then revise the requirements, and `wet_banks` those of a bank that condenses.
`water_loop` sizes a plant with a loop, with `search` for its banks and
`shell_and_tube` for its consumer's exchanger.
"""
