"""From a network and a demand to a verified solution: reduce the network, solve it, check the answer."""
