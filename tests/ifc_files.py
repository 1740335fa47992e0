"""Small IFC files for tests, in which every element is a box."""

from itertools import count


class Model:
    def __init__(self, schema="IFC4", millimetres=False):
        self.schema, self.unit, self.lines, self.ids = (
            schema,
            1000 if millimetres else 1,
            [],
            count(),
        )
        prefix = ".MILLI." if millimetres else "$"
        units = self.add(
            f"IFCUNITASSIGNMENT(({self.add(f'IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)')}))"
        )
        self.context = self.add(
            f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{self.axes((0, 0, 0))},$)"
        )
        self.rooted("IFCPROJECT", f"'Project',$,$,$,$,({self.context}),{units}")

    def add(self, entity):
        self.lines.append(f"#{len(self.lines) + 1}={entity};")
        return f"#{len(self.lines)}"

    def rooted(self, kind, rest):
        return self.add(f"{kind}('{next(self.ids):022}',$,{rest})")

    def point(self, values):
        return self.add(f"IFCCARTESIANPOINT(({','.join(f'{v * self.unit:.3f}' for v in values)}))")

    def axes(self, origin):
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(origin)},$,$)")

    def place(self, origin):
        return self.add(f"IFCLOCALPLACEMENT($,{self.axes(origin)})")

    def storey(self, name, z):
        place = self.place((0, 0, z))
        self.rooted("IFCBUILDINGSTOREY", f"'{name}',$,$,{place},$,$,.ELEMENT.,{z * self.unit:.3f}")

    def box(self, kind, name, low, high, rest="$,$"):
        x, y, z = (b - a for a, b in zip(low, high, strict=True))
        corners = [self.point(corner) for corner in ((0, 0), (x, 0), (x, y), (0, y))]
        ring = self.add(f"IFCPOLYLINE(({','.join(corners + corners[:1])}))")
        profile = self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{ring})")
        up, axes = self.add("IFCDIRECTION((0.,0.,1.))"), self.axes((0, 0, 0))
        solid = self.add(f"IFCEXTRUDEDAREASOLID({profile},{axes},{up},{z * self.unit:.3f})")
        body = self.add(f"IFCSHAPEREPRESENTATION({self.context},'Body','SweptSolid',({solid}))")
        shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")
        return self.rooted(kind, f"'{name}',$,$,{self.place(low)},{shape},{rest}")

    def space(self, number, name, low, high):
        self.box("IFCSPACE", number, low, high, f"'{name}',.ELEMENT.,.INTERNAL.,$")

    def filling(self, wall, kind, name, low, high, external=None):
        """A door or a window, in an opening of its own."""
        grown = [v - 0.01 for v in low], [v + 0.01 for v in high]
        opening = self.box("IFCOPENINGELEMENT", "Opening", *grown)
        self.rooted("IFCRELVOIDSELEMENT", f"$,$,{wall},{opening}")
        element = self.box(kind, name, low, high, "$,$,$,$,$,$")
        if external is not None:
            value = f"IFCBOOLEAN(.{'T' if external else 'F'}.)"
            fact = self.add(f"IFCPROPERTYSINGLEVALUE('IsExternal',$,{value},$)")
            facts = self.rooted("IFCPROPERTYSET", f"'Pset_DoorCommon',$,({fact})")
            self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({element}),{facts}")

    def text(self):
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            f"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{self.schema}'));\nENDSEC;\n"
            "DATA;\n" + "\n".join(self.lines) + "\nENDSEC;\nEND-ISO-10303-21;\n"
        )


def two_rooms(slabs=True, suffix="", gross=False, **options):
    """A hall of 4 x 6 m and an office of 5.8 x 6 m, with a door and a window between them."""
    model = Model(**options)
    model.storey("Ground floor", 0)
    for z in (-0.25, 3) if slabs else ():
        model.box("IFCSLAB", "Slab", (-0.3, -0.3, z), (10.3, 6.3, z + 0.25))
    south, *_, middle = (
        model.box(f"IFCWALL{suffix}", "Wall", (*low, 0), (*high, 3))
        for low, high in [
            ((-0.3, -0.3), (10.3, 0)),
            ((-0.3, 6), (10.3, 6.3)),
            ((-0.3, 0), (0, 6)),
            ((10, 0), (10.3, 6)),
            ((4, 0), (4.2, 6)),
        ]
    )
    model.filling(south, f"IFCDOOR{suffix}", "Front", (1, -0.3, 0), (2, 0, 2.1), True)
    model.filling(middle, f"IFCDOOR{suffix}", "Inner", (4, 0.5, 0), (4.2, 1.5, 2.1), False)
    model.filling(middle, f"IFCWINDOW{suffix}", "Pane", (4, 3, 1), (4.2, 5.5, 2.5))
    model.space("101", "Hall", (0, 0, 0), (4, 6, 3))
    model.space("102", "Office", (4.2, 0, 0), (10, 6, 3))
    if gross:
        model.space("G1", "Gross", (-0.3, -0.3, 0), (10.3, 6.3, 3))
    return model.text()
