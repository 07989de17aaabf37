package browser_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// waysToLose are scripts that take a member from its owner.
var waysToLose = map[string]string{
	"absent":   `delete owner[name]`,
	"throwing": `Object.defineProperty(owner, name, typeof Object.getOwnPropertyDescriptor(owner, name)?.value === "function" ? {value: refuse} : {get: refuse})`,
}

func withRefuse(script string) string {
	return `{ function refuse() { throw new DOMException("no", "SecurityError"); } ` + script + `}`
}

func TestDeviceLosesOnlyWhatNeedsAMissingFeature(t *testing.T) {
	c := newClinic(t)
	c.admit(c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true}), "right")
	c.room.Do("PATCH", "/scene", testroom.Fields{"sound": "music", "visual": "dot"})
	const rejects = `= () => Promise.reject(new DOMException("no", "NotAllowedError"))`
	for _, feature := range []struct {
		name, members string            // as JavaScript: each an owner and a name
		refusing      string            // a script that has it refuse in the browser's own way
		costs         string            // an output
		only, press   string            // the one way in which it can be lost; a button that needs it
		says          map[string]string // on the page or in its settings, by the way that it is lost, or else under ""
	}{
		{
			name: "sound", members: `[window, "AudioContext"], [window, "OfflineAudioContext"]`, costs: "sound",
			says: map[string]string{"": "This browser can’t play sound"},
		},
		{name: "the audio session", members: `[Navigator.prototype, "audioSession"]`},
		{
			name: "storage", members: `[window, "localStorage"], [window, "sessionStorage"]`, refusing: `Storage.prototype.setItem = refuse`,
			says: map[string]string{"": "won’t keep your choices"},
		},
		{
			name: "vibration", members: `[Navigator.prototype, "vibrate"]`, refusing: `Navigator.prototype.vibrate = () => false`, costs: "vibration",
			says: map[string]string{"": "won’t buzz", "absent": "can’t vibrate"},
		},
		{
			name: "the wake lock", members: `[Navigator.prototype, "wakeLock"]`, refusing: `WakeLock.prototype.request ` + rejects,
			says: map[string]string{"": "not to turn off"},
		},
		{
			name: "gamepads", members: `[Navigator.prototype, "getGamepads"]`, costs: "rumble",
			refusing: `const list = navigator.getGamepads;
				navigator.getGamepads = () => list().map((pad) => pad && {...pad, vibrationActuator: {playEffect: refuse, reset: refuse}})`,
			says: map[string]string{"": "can’t use one here", "refusing": "A controller has stopped"},
		},
		{
			name: "full screen", members: `[Element.prototype, "requestFullscreen"]`, refusing: `Element.prototype.requestFullscreen ` + rejects,
			press: "#full-screen", says: map[string]string{"": "won’t go full screen"},
		},
		{name: "the visual viewport", members: `[window, "visualViewport"]`, only: "absent"},
		{name: "the battery", members: `[Navigator.prototype, "getBattery"]`, refusing: `Navigator.prototype.getBattery ` + rejects},
	} {
		scripts := map[string]string{"refusing": feature.refusing}
		for way, script := range waysToLose {
			scripts[way] = fmt.Sprintf(`for (const [owner, name] of [%s]) %s`, feature.members, script)
		}
		for way, script := range scripts {
			if script == "" || feature.only != "" && way != feature.only {
				continue
			}
			c.run(feature.name+" "+way, func() {
				h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{
					Phone: true, Controllers: []string{controller}, Script: withRefuse(script),
				})
				h.Click("#ready")
				h.id = c.letIn("left")
				h.Click("#light-on")
				if feature.press != "" {
					h.Click(feature.press)
				}
				says, special := feature.says[way]
				if !special {
					says = feature.says[""]
				}
				h.WaitFor(fmt.Sprintf(`[...document.querySelectorAll("p")].some((p) => p.textContent.includes(%q) && !p.closest("[hidden]:not(#settings)"))`, says))
				h.Screenshot("device-without-" + strings.ReplaceAll(feature.name, " ", "-") + "-" + way)

				others := slices.DeleteFunc([]string{"dot", "rumble", "sound", "vibration"}, func(name string) bool { return name == feature.costs })
				c.start(2, 50, 0)
				c.room.Await(fmt.Sprint("pulses of ", others), func(s testroom.State) bool {
					return s.Phase == "playing" && s.Set.Played["left"] > 1 && slices.Equal(slices.Sorted(slices.Values(testroom.DeviceIn(s, h.id).Outputs)), others)
				})
				h.Click("#stop")
				c.wantEnd("client_stop")
				c.room.Do("DELETE", "/devices/"+h.id, nil)
				h.Close()
			})
		}
	}

	for way, script := range waysToLose {
		c.run("WebSockets "+way, func() {
			h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{
				Script: withRefuse(`const owner = window, name = "WebSocket"; ` + script),
			})
			h.awaitStatus("blocked")
		})
	}
}
