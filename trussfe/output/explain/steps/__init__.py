"""The steps of a worked solution. Each yields the blocks that go under one heading."""
