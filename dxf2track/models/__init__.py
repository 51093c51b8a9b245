"""The paper's models, each a function of the yard: the polar graph G1, the digraph G2, and the graph G.

A graph is given in networkx's node-link form, so that it can be written without loading networkx.
"""
