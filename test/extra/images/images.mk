# make images    read the tables and pictures that other programs write, and follow sdg's advice for
#                the rest (Debian: imagemagick, python3-{pil,png,numpy,pandas,scipy,h5py})

IMAGES_PYTHON ?= /usr/bin/python3

$(BUILD)/test/extra/images/print: %: %.o $(ARCHIVES)
	$(link)

.PHONY: images
images: $(BUILD)/test/extra/images/print
	@$(IMAGES_PYTHON) test/extra/images/images.py $<
