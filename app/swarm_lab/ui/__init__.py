"""What views share: cards, controls, exports, and the notebook's side."""
