"""What runs analyses to answer a question, such as whether the limits are met, or which sizes are the lightest.

It may import `results` and all below that. It formats nothing.
"""
