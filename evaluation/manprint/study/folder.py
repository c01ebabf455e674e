"""The parts of a study's folder."""

STUDY_FILE, WORKSHEETS_FOLDER, MODELS_FOLDER = "study.yaml", "worksheets", "models"
