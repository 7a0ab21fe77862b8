"""Paths, fixed points, Gaussians and the exact law. The `rule_` files serve any rule."""
