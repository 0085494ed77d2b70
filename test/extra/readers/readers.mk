# make readers   open our files with meshio and VTK (Debian: python3-meshio, python3-vtk9)

READERS_PYTHON ?= /usr/bin/python3

.PHONY: readers
readers: $(BUILD)/sdg
	@BUILD='$(BUILD)' PYTHON='$(READERS_PYTHON)' sh test/run.sh test/extra/readers/readers.sh
