package browser_test

import (
	"fmt"
	"hash/fnv"
	"testing"

	"antiphase/internal/device/scene"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
)

// These are frozen samples: what a browser holds in these forms must open in every later release.
const (
	deviceStorageV2 = `
		localStorage["antiphase.device.v2"] = '{"vibration":false,"rumble":true,"swapControllers":false,"sound":"wood","volume":0.6,"visual":"glow","direction":"rising","size":5,"colour":"amber","background":"paper","trim":-40,"hear":true,"ceiling":45}';
		sessionStorage["antiphase.visit.v2"] = '{"see":true,"warned":true}';`
	deviceStorageV3 = `
		localStorage["antiphase.device.v3"] = '{"trim":-40,"swapControllers":true}';
		const visit = '{"link":"' + LINK + '","id":"","at":' + Date.now() + ',"choices":{"vibration":false,"rumble":true,"sound":"wood","volume":0.6,"visual":"glow","direction":"rising","size":5,"colour":"amber","background":"paper","hear":true,"see":true,"ceiling":50}';
		localStorage["antiphase.visit.v3"] = visit + '}';
		sessionStorage["antiphase.visit.v3"] = visit + ',"consent":true}';`
	languageStorageV1 = `localStorage["antiphase.language.v1"] = '{"language":"nl"}';`
	endedPlaceV1      = `sessionStorage["antiphase.place.v1"] = '{"code":"' + location.hash.slice(1) + '","key":"","zones":[],"stopping":false,"ended":true}';`
)

func TestDeviceOpensWhatItHasStored(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true, Script: speaks("de") + deviceStorageV2 + languageStorageV1})
	h.WaitText("Welkom")
	h.Click("#ready")
	h.id = c.letIn("left")
	c.awaitLook(h, "the stored sound and picture, with nobody's consent, refusal or loudness", func(l scene.Look) bool {
		s := l.Scene
		return s.Sound == "wood" && s.Volume == 35 && s.Background == "paper" && l.Asking && l.Ceiling == 100 && len(l.Declined) == 0
	})
	c.want(h, "the trim and the glow are kept", `settings.trim.value === "-40" && settings.visual.value === "glow"`)

	link := fnv.New32a()
	link.Write([]byte(c.room.Code(c.room.ID)))
	h = c.visit("localhost", linkmodel.LAN(), testbrowser.Options{
		Phone: true, Script: fmt.Sprintf(`{const LINK = (%d).toString(36); %s}`, link.Sum32(), deviceStorageV3),
	})
	h.Click("#ready")
	h.id = c.letIn("left")
	c.awaitLook(h, "the visit's choices, with no second warning", func(l scene.Look) bool {
		s := l.Scene
		return s.Touch == scene.Off && s.Sound == "wood" && s.Volume == 30 && s.Visual == "glow" && s.Background == "paper" && !l.Asking
	})
	c.want(h, "the calibration is kept", `settings.trim.value === "-40" && settings.swapControllers.checked`)
	c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Script: endedPlaceV1}).awaitStatus("ended")
}
