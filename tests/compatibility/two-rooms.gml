<?xml version="1.0" encoding="UTF-8"?>
<!-- In metres: a shop of 6 x 4 and a store of 4 x 4, with a door 1 wide between them. -->
<IndoorFeatures xmlns="http://www.opengis.net/indoorgml/1.0/core" xmlns:gml="http://www.opengis.net/gml/3.2" gml:id="two-rooms">
  <primalSpaceFeatures>
    <PrimalSpaceFeatures gml:id="primal">
      <cellSpaceMember>
        <CellSpace gml:id="c1">
          <gml:name>Shop</gml:name>
          <cellSpaceGeometry><Geometry2D><gml:Polygon><gml:exterior><gml:LinearRing>
            <gml:posList srsDimension="2">0 0 6 0 6 4 0 4 0 0</gml:posList>
          </gml:LinearRing></gml:exterior></gml:Polygon></Geometry2D></cellSpaceGeometry>
        </CellSpace>
      </cellSpaceMember>
      <cellSpaceMember>
        <CellSpace gml:id="c2">
          <gml:name>Store</gml:name>
          <cellSpaceGeometry><Geometry2D><gml:Polygon><gml:exterior><gml:LinearRing>
            <gml:posList srsDimension="2">6 0 10 0 10 4 6 4 6 0</gml:posList>
          </gml:LinearRing></gml:exterior></gml:Polygon></Geometry2D></cellSpaceGeometry>
        </CellSpace>
      </cellSpaceMember>
      <cellSpaceBoundaryMember>
        <CellSpaceBoundary gml:id="b1">
          <gml:name>Door</gml:name>
          <cellSpaceBoundaryGeometry><geometry2D><gml:LineString>
            <gml:posList srsDimension="2">6 1.5 6 2.5</gml:posList>
          </gml:LineString></geometry2D></cellSpaceBoundaryGeometry>
        </CellSpaceBoundary>
      </cellSpaceBoundaryMember>
    </PrimalSpaceFeatures>
  </primalSpaceFeatures>
</IndoorFeatures>
