# make readers   exchange files with meshio, VTK and Gmsh (Debian: python3-meshio, python3-vtk9, gmsh)

READERS_PYTHON ?= /usr/bin/python3

.PHONY: readers
readers: $(BUILD)/sdg
	@BUILD='$(BUILD)' PYTHON='$(READERS_PYTHON)' sh test/run.sh test/extra/readers/readers.sh
