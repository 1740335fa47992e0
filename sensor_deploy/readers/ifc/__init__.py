"""IFC 2x3, 4 and 4.3, tessellated by ifclite-geom and then tagged as any mesh is."""
