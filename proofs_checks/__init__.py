"""The statements of the paper, checked on random instances. See docs/paper.md."""
