# make gallery    redraws the pictures of the gallery and the tutorial (Debian: librsvg2-bin, imagemagick)

.PHONY: gallery
gallery: $(BUILD)/sdg
	@BUILD='$(abspath $(BUILD))' sh test/docs/gallery/draw.sh
