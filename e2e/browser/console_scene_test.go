package browser_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/device/scene"
	"antiphase/internal/testkit/testroom"
)

// choose picks a word for a member of the scene, in its dialog.
func (d *desk) choose(member, word string) {
	d.t.Helper()
	d.Click(fmt.Sprintf(`[data-member=%s] [value=%q]`, member, word))
}

func (d *desk) awaitScene(want scene.Scene) {
	d.t.Helper()
	d.room.Await(fmt.Sprintf("the scene %+v", want), func(s testroom.State) bool { return s.Scene != nil && *s.Scene == want })
}

// reporting admits a page with both sides that says only what the test has it say.
func (d *desk) reporting() (id string, report func(output string, look testroom.Fields)) {
	d.t.Helper()
	page := testroom.NewPage("Tablet", 0, 0)
	d.server.Connect(page, testroom.Fields{"code": d.server.Code(d.server.FirstRoom())})
	return d.room.Admit("left", "right"), func(output string, look testroom.Fields) {
		page.Say("report", testroom.Fields{"ready": true, "outputs": []string{output}, "look": look})
	}
}

func TestEveryMemberOfTheSceneHasAControlAndFitsAPreset(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	id, _ := d.reporting()
	d.start()
	d.Click(".open-scene")
	d.shows("#scene", "Each device plays by its own choices")
	d.shows("#scene", "An example only")
	d.Click(".scene-choices summary")
	for _, choice := range [][2]string{
		{"visual", "dot"}, {"path", "eight"}, {"shape", "fish"}, {"colour", "blue"}, {"background", "mist"},
		{"backdrop", "sea"}, {"sound", "low"}, {"name_it", "letters"},
	} {
		d.choose(choice[0], choice[1])
	}
	for member, value := range map[string]string{"volume": "60", "pitch": "120", "width": "50", "size": "7", "vary": "20"} {
		d.Fill("[data-member="+member+"] input", value)
	}
	d.Click("[data-member=touch] input")
	want := scene.Scene{
		Touch: "off", Sound: "low", Volume: 60, Pitch: 120, Visual: "dot", Path: "eight", Width: 50, Size: 7,
		Shape: "fish", Colour: "blue", Background: "mist", Backdrop: "sea", NameIt: "letters", Vary: 20, React: "off",
	}
	d.awaitScene(want)
	d.shows("[data-member=vary]", "0.8 to 1.2 Hz")
	d.shows(".readout", "0.8 to 1.2 Hz")
	d.shows("#scene", "Its page is older")

	plays := func(kinds ...string) {
		d.room.Await(fmt.Sprint("the page to play ", kinds), func(s testroom.State) bool { return slices.Equal(testroom.DeviceIn(s, id).Plays, kinds) })
	}
	d.Click("[data-plays] [value=sound]")
	d.Click("[data-plays] [value=touch]")
	plays("sound")
	d.Click("[data-plays] .automatic")
	plays()
	d.shows("#toggle", "Stop")
	d.Press(kb.Escape)
	d.wantEnd("stopped")
	d.closeDialog()

	t.Log("a preset takes the scene, and keeps it through an edit")
	d.Click(".open-presets")
	d.Click(".new-preset")
	d.Fill("#preset [name=name]", "Sea")
	d.Click("#preset [value=present]")
	d.Click("#preset .save")
	d.shows("#presets", "light and sound")
	d.room.Do("PATCH", "/scene", testroom.Fields{"shape": "star"})
	d.Click(`#presets [aria-label="Edit: Sea"]`)
	d.Fill("#preset [name=name]", "Ocean")
	d.Click("#preset .save")
	d.shows("#presets", "Ocean")
	d.closeDialog()
	d.Click(".open-scene")
	d.Click(".clear-scene")
	d.room.Await("no scene", func(s testroom.State) bool { return s.Scene == nil })
	d.closeDialog()
	d.Click(".preset:last-child[aria-pressed=false]")
	d.awaitScene(want)
	d.shows(".preset[aria-pressed=false]", "Light or sound differs on Tablet") // its page is older
	d.room.Do("DELETE", "/devices/"+id, nil)
	d.shows(".preset[aria-pressed=true]", "Ocean")
}

func TestTheConsoleShowsThePagesOwnWordAndNotTheScene(t *testing.T) {
	t.Parallel()
	const dot = `document.querySelector(".picture .preview [data-part=dot]")`
	d := openDesk(t).long()
	_, report := d.reporting()
	d.room.Do("PATCH", "/scene", testroom.Fields{"sound": "music", "visual": "dot", "name_it": "numbers"})
	report("vibration", testroom.Fields{"scene": testroom.Fields{"visual": "off"}, "asking": true, "ceiling": 20})
	for _, words := range []string{"has not yet accepted light", "limited the volume to 20 %", "has picked no music"} {
		d.shows("#devices", words)
	}
	d.shows(".picture", "no device shows the dot")
	d.want("nothing is previewed", "!"+dot)

	report("dot", testroom.Fields{
		"scene": testroom.Fields{"visual": "dot", "path": "vertical", "sound": "off", "name_it": "numbers"}, "aspect": 0.5,
		"declined": []string{"sound"}, "naming": "7",
	})
	d.shows("#devices", "The client turned off sound.")
	d.want("music is not asked of one who wants no sound", `!devices.innerText.includes("music")`)
	d.shows(".picture", "Preview: Tablet")
	d.shows(".picture", "In the dot: 7")
	d.WaitFor(`((r) => Math.abs(r.width / r.height - 0.5) < 0.01)(document.querySelector(".preview-screen").getBoundingClientRect())`)
	d.start()
	for _, end := range []string{"< -30", "> 30"} {
		d.WaitFor(`new DOMMatrix(` + dot + `.style.transform).f ` + end)
	}
	d.WaitFor(dot + `.textContent === "7"`)
	d.inspect("preview")
	d.Resize(500, 800)
	d.shows(".client-state", "The client turned off sound.")
	d.shows(".client-state", "In the dot: 7")
	d.wantEssentials("with a preview")
	d.Screenshot("console-narrow-preview")
	d.Click(".open-scene")
	d.shows("#scene", "Preview: Tablet")
	d.Screenshot("console-narrow-scene")
	d.inspect("scene-playing")
}

func TestThisComputersDotPlaysOnWhileTheSceneIsChanged(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.Click(".open-scene")
	d.choose("sound", "off")
	d.shows("[data-plays]", "It uses: dot")
	d.start()
	d.choose("path", "vertical")
	d.WaitFor(`new DOMMatrix(document.querySelector("#scene .stage [data-part=dot]").style.transform).f > 30`)
	d.Click(".scene-choices summary")
	d.choose("background", "paper")
	d.choose("name_it", "numbers")
	d.shows(".readout", "Pass 5 of")
	d.Screenshot("console-scene-live")
	d.closeDialog()
	d.WaitFor(`/In the dot: \d/.test(document.querySelector(".picture").innerText)`)
	d.shows(".readout", "Pass 7 of")
	d.want("the dot is back", `document.querySelector(".picture .stage")`)
	d.inspect("light-background")
}
