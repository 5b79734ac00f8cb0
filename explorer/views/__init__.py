"""The parts of the page. They draw what they are given and never compute."""
