"""Lists of accepted orders that grow from the front, layer by layer: a beam search, or a proof."""
