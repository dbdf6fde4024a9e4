"""The elements and attributes of LandXML 1.0 to 2.0 that stand in or around a survey."""

from freestation.formats.readers.xmltree import Shape, attributes, elements
from freestation.language import say

# Writers nest these in many ways, so each may hold any of CONTENTS.
CONTAINERS = {
    "LandXML": attributes("", "date time version language readOnly LandXMLId crc"),
    "Survey": attributes("", "desc date startTime endTime horizontalAccuracy verticalAccuracy weather"),
    "CgPoints": attributes("", "name desc state code zoneNumber DTMAttribute m"),
    "InstrumentSetup": attributes(
        "id stationName instrumentHeight orientationAzimuth circleAzimuth status", "instrumentDetailsID"
    ),
    "ObservationGroup": attributes(
        "setupID targetSetupID purpose status", "id setID coordGeomRefs alignRef alignStationName alignOffset"
    ),
    "ControlChecks": attributes(),
}
_LEFT_OUT = {
    say("surfaces"): "Surfaces GradeModel",
    say("lines and designs"): "Alignments Parcels PlanFeatures PipeNetworks Roadways",
    say(
        "reduced observations"
    ): "ReducedObservation ReducedArcObservation RedHorizontalPosition RedVerticalObservation",
    say("GNSS observations"): "GPSSetup GPSVector GPSPosition",
    say("laser observations"): "LaserSetup",
}
CONTENTS = elements(
    f"{' '.join(CONTAINERS)} Units InstrumentPoint Backsight TargetSetup TargetPoint",
    # The header, the equipment and Leica's extension are searched for corrections, and otherwise only describe.
    """Project Application CoordinateSystem Amendment FeatureDictionary Feature FieldNote SurveyHeader Monuments
    SurveyMonument PointResults MaterialTable TextureImageTable SymbolTable Equipment HexagonLandXML""",
    left_out={tag: what for what, tags in _LEFT_OUT.items() for tag in tags.split()},
    alone="CgPoint RawObservation TestObservation",
)

_NOTES = elements("", "Feature FieldNote")
_POINT = Shape(
    _NOTES,
    attributes(
        "name oID pntRef code desc pntSurv role ellipsoidHeight",
        """state featureRef pointGeometry DTMAttribute timeStamp determinedTimeStamp ellipsoidElev
        latitude longitude zone zoneNumber northingStdError eastingStdError elevationStdError surveyOrder
        surveyHorizontalOrder surveyVerticalOrder localUncertainity positionalUncertainity m""",
    ),
)
_OBSERVATION = Shape(
    elements("TargetPoint OffsetVals", "Feature FieldNote"),
    attributes(
        """setupID targetSetupID purpose targetHeight horizAngle azimuth zenithAngle slopeDistance horizDistance
        vertDistance directFace unused status circlePositionSet""",
        """setID coordGeomRefs timeStamp alignRef alignStationName alignOffset upperStadia rod lowerStadia setup1RodA
        setup1RodB setup2RodA setup2RodB""",
    ),
)
_UNITS = Shape(
    attributes=attributes(
        "linearUnit angularUnit directionUnit elevationUnit",
        """areaUnit volumeUnit temperatureUnit pressureUnit diameterUnit widthUnit heightUnit velocityUnit flowUnit
        latLongAngularUnit""",
    )
)
SHAPES = {
    "Units": Shape(elements("Metric Imperial")),
    "Metric": _UNITS,
    "Imperial": _UNITS,
    "CgPoint": _POINT,
    "InstrumentPoint": _POINT,
    "BacksightPoint": _POINT,
    "TargetPoint": _POINT,
    "Backsight": Shape(
        elements("BacksightPoint", "Feature FieldNote"), attributes("setupID circle azimuth", "id targetHeight")
    ),
    "TargetSetup": Shape(_NOTES, attributes("id targetHeight prismConstant edmTargetVertOffset")),
    "RawObservation": _OBSERVATION,
    "TestObservation": _OBSERVATION,
    "OffsetVals": Shape(attributes=attributes("offsetInOut offsetLeftRight offsetUpDown")),
}
