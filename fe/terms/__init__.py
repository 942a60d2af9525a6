"""The terms of the weak form. Each is a scikit-fem form, with its integral in the docstring."""
