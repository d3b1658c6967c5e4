def report_study(folder):
    pass
