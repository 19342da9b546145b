# The Python package, pyweft, which pip builds. Autotools distributes and tests it.
