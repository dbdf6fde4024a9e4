"""Other people's field days, which are read where they lie beside the project."""

import pytest

from support.cases import ROOT

FOLDER = ROOT.parent / "shared/instrument-files"
# Each file's set-ups that must be placed, and those that nothing ties in.
DAYS = {
    "gsi16/gsisample.gsi": (5, 0),
    "gsi16/tps_data.gsi": (1, 0),
    "gsi8/RILIEVO.gsi": (1, 0),
    "gsi8/leica_gsi8_ertola.gsi": (8, 0),
    "gts7/jkv.gts7": (1, 0),
    "gts7/south_sample.dat": (3, 0),
    "jobxml/APT_0321_V3.jxl": (24, 0),
    "jobxml/trimble_jxl_sample.jxl": (1, 0),
    "landxml/landxml.xml": (2, 0),
    "m5/180416-2.m5": (1, 0),
    "m5/180416-4.m5": (1, 0),
    "nikon/group_1_obs.sdr": (2, 0),
    "nikon/nikon_dtm.tops": (3, 0),
    "nikon/nikon_npl_350": (1, 1),
    "rw5/Leica1200.rw5": (2, 0),
    "rw5/Trav_19leg.rw5": (81, 0),
    "rw5/ss.test.rw5": (1, 0),
    "sdr33/20151125.sdr": (1, 0),
    "sdr33/focus6_1.sdr": (1, 0),
    "sdr33/sokkia_sdr33_polar.tops": (1, 0),
}

needs_files = pytest.mark.skipif(not FOLDER.exists(), reason="the real instrument files are not beside this project")
