"""The method of Afghantoloee and Mostafavi (2021), its Voronoi cells and its two baselines."""
