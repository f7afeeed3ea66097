"""The sources as text: preprocessed by Yosys, and then changed where Yosys would misread them.

Every change keeps each word on its line, so Yosys's messages stay true.
"""
