"""The general path: a description of any part, solved on meshes that adapt to it."""
