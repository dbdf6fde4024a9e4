"""The elements and attributes of Trimble's JobXML schema 5.3, and those of later versions that are known."""

from freestation.formats.readers.xmltree import Shape, attributes, elements
from freestation.language import say

_GRID = elements("North East Elevation")
_CIRCLE = elements(
    "HorizontalCircle VerticalCircle EDMDistance Face",
    """HorizontalCircleStandardError VerticalCircleStandardError EDMDistanceStandardError EDMMeasurementMode
    RawVerticalCircle RawEDMDistance TargetLocked LockType""",
)

ROOT = Shape(
    elements("FieldBook Reductions", "Environment"),
    attributes(
        "",
        """jobName version product productVersion productDBVersion originalProductVersion controllerSerialNumber
        TimeStamp""",
    ),
)
PART_ATTRIBUTES = attributes("", "error")
REDUCTIONS = elements(alone="Point")
FIELD_BOOK = elements(
    """StationRecord BackBearingRecord TargetRecord AtmosphereRecord StationResiduals CorrectionsRecord
    ProjectionRecord UnitsRecord""",
    # Settings, notes, and computations whose results stand in point records of their own.
    """FeatureCodingRecord CoordinateSystemRecord EllipsoidRecord DatumRecord HorizontalAdjustmentRecord
    VerticalAdjustmentRecord JobPropertiesRecord InstrumentRecord NoteRecord TimeZoneRecord CalibrationPointRecord
    GPSEquipmentRecord AntennaRecord RoverSurveyOptionsRecord BaseSurveyOptionsRecord SurveyEventRecord
    ContinuousParametersRecord InitialisationRecord ReferenceRecord PostProcessRecord NTRIPDataSourceRecord
    RoundsMeanTurnedAngleResiduals StartRoundsRecord StartRoundRecord EndRoundsRecord EndRoundRecord
    TraverseDefinitionRecord TraverseClosureRecord AreaRecord ComputeAreaRecord SubdivideAreaRecord
    ComputeAzimuthRecord ComputeAngleRecord ComputeDistanceRecord InverseRecord LevelTestResultsRecord ImageRecord
    CameraRecord TunnelSettingsRecord TunnelCrossSectionRecord TunnelSetoutPointsRecord ImportDataBeginRecord
    ImportDataEndRecord LocalTransformationRecord LinkedFilesRecord ActiveMapFilesRecord ExportedFilesListRecord
    MediaFileRecord InstrumentTiltCompensatorStatusRecord""",
    left_out={
        "LineRecord": say("lines and arcs"),
        "ArcRecord": say("lines and arcs"),
        "PolylineRecord": say("lines and arcs"),
        "ScanningRecord": say("scans"),
        "LevelLoopOpenRecord": say("levelling"),
        "LevelLoopCloseRecord": say("levelling"),
        "TraverseAdjustmentRecord": say("the controller's traverse adjustment"),
    },
    alone="PointRecord",
    unapplied={"CogoTransformationRecord": say("points that were shifted, rotated or scaled")},
)

_RECORDS = {
    "UnitsRecord": elements(
        "AngleUnits",
        """DistanceUnits HeightUnits AzimuthFormat LatitudeLongitudeUnits CoordinateOrder TemperatureUnits
        PressureUnits GradeUnits AreaUnits VolumeUnits MassUnits StationingFormat StationIndexIncrement
        PrecisionUnits DistanceDisplayDPs CoordinateDisplayDPs AreaDisplayDPs VolumeDisplayDPs AngleDisplayDPs
        LaserVADisplay TimeFormat Notes""",
    ),
    "CorrectionsRecord": elements(
        "SouthAzimuth GridOrientation ApplySeaLevelCorrection NeighbourhoodAdjustment",
        "MagneticDeclination Distances ReferenceAzimuth LevelInstrument RoadCrossSectionInterpolationMethod Notes",
    ),
    "AtmosphereRecord": elements(
        "PPM ApplyPPMToRawDistances",
        """Pressure Temperature PressureInputMethod ApplyEarthCurvatureCorrection ApplyRefractionCorrection
        RefractionCoefficient Refraction Notes""",
    ),
    "StationRecord": elements(
        "StationName TheodoliteHeight AtmosphereID StationType ScaleFactor ScaleType",
        """RawTheodoliteHeight InstrumentID NumberOfBacksightMeasurements NumberOfBacksightPoints
        ScaleFactorStandardError Notes""",
    ),
    "BackBearingRecord": elements(
        "StationRecordID BackSight Face1HorizontalCircle Face2HorizontalCircle OrientationCorrection",
        "Station OrientationCorrectionStandardError Notes",
    ),
    "TargetRecord": elements(
        "PrismConstant PrismOffset TargetHeight", "Name PrismType RawTargetHeight RemoteTargetID Notes"
    ),
    "StationResiduals": elements("ResidualsRecord", "Notes"),
    "PointRecord": elements(
        """Name Code Method SurveyMethod Classification Deleted Grid ComputedGrid Circle DistanceOffset StationID
        BackBearingID TargetID""",
        # The controller has worked each of these into the record's Circle or its grid coordinates.
        """Description1 Description2 Source LocalGrid ComputedLocalGrid WGS84 Local ECEF ECEFDeltas MTA Polar Ground
        StationAndOffset ObservationPolarDeltas GridStandardDeviations AverageResiduals Precision QualityControl1
        QualityControl2 QualityControl3 Attitude Pressure Temperature ReferenceRecordID RTK_Base AntennaID
        SourcePoint BasePoint LaserOffset LaserHeight LaserTargetHeight MagneticDeclination Azimuth AzimuthType
        DistanceType Stakeout ResectionStandardErrors DualPrismOffset CircularObject RemoteObject EnteredData
        AngleOffset Measure3DAxes Notes Features""",
        left_out={"LevelData": say("levelling"), "ReducedLevelData": say("levelling"), "EchoSounding": say("depths")},
    ),
    "ProjectionRecord": elements("Projection", "LocalSite Notes"),
}
_PARTS = {
    "NeighbourhoodAdjustment": elements("Applied", "WeightExponent"),
    "ResidualsRecord": elements("ObservationID ObservationUsedInSolutionFor", "PointName GridResidual AngleResidual"),
    "DistanceOffset": elements("RawObservation Direction Distance LeftRightOffset InOutOffset DownUpOffset"),
    "Point": elements(
        "ID Name Code SurveyMethod Classification Grid", "Description1 Description2 Features WGS84 Local"
    ),
    "Circle": _CIRCLE,
    "RawObservation": _CIRCLE,
    "Grid": _GRID,
    "ComputedGrid": _GRID,
    "Projection": elements(
        "Type Scale",
        """ShiftGridFileName CentralLatitude CentralLongitude OriginHeight FalseNorthing FalseEasting Rotation
        OriginElevation Parallel1 Parallel2 Azimuth AzimuthAt OriginAt Rectify FerroConstant NorthGridFile
        EastGridFile Area ProjectionGridFile SouthAzimuth GridOrientation ApplySeaLevelCorrection""",
    ),
}
SHAPES = {tag: Shape(held, attributes("ID", "TimeStamp")) for tag, held in _RECORDS.items()}
SHAPES |= {tag: Shape(held) for tag, held in _PARTS.items()}
