// Command pagetypes writes the API's types as TypeScript declarations, against which the pages are checked.
// `npm run typecheck` runs it from the repository's root.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"

	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
	"antiphase/internal/record/report"
	"antiphase/internal/room"
	"antiphase/internal/server/api"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/server/usb"
)

// exported has the pages' name for each type. One that these lead to goes by its own.
var exported = map[string]any{
	"RoomState": office.State{}, "Device": room.DeviceState{}, "Session": room.SessionState{}, "LastSession": room.PastSession{},
	"Sync": room.SyncDetails{}, "Client": office.Listing{}, "Preset": preset.Preset{}, "Problem": problem.Problem{},
	"About": record.About{}, "Progress": record.Progress{}, "History": practice.History{}, "Restored": api.Restored{},
	"Sheet": api.Sheet{}, "Rating": api.RatingRow{}, "RecordList": api.RecordList{}, "Link": api.JoinLink{},
	"Server": api.Server{}, "LiveMessage": api.LiveMessage{}, "Tunnel": tunnel.Status{}, "DeviceKind": device.Page,
	"Belongings": office.Belongings{}, "Vault": api.Vault{}, "Access": practice.Access{},
	"Admitted": api.Admitted{}, "Person": office.Person{}, "PortList": api.PortList{}, "Port": usb.Port{}, "PortState": usb.Offered,
}

// narrower has the members that say more than Go's types do, by their struct and name, or by name and type.
var narrower = map[string]string{
	"zones []string": "Zone[]", "lacks []string": "Zone[]", "unreported []string": "Zone[]", "stalled []string": "Zone[]",
	"planned map[string]int": "Counts", "played map[string]int": "Counts", "shortened map[string]int": "Counts",
	"plays []string": "Kind[] | null", "declined []string": "Kind[]", "args []interface {}": "(string | number | Problem)[]",
	"Look.scene": "Scene", "code problem.Code": "string", "ended room.NoticeCode": `NoticeCode | ""`, "cause tunnel.Cause": `Cause | ""`,
}

func literal(value any) string {
	text, _ := json.Marshal(value) // they are plain values
	return string(text)
}

func union(words []string) string {
	return strings.ReplaceAll(strings.Trim(literal(words), "[]"), ",", " | ")
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pagetypes FILE")
	}
	var zones []string
	for zone := range plan.Zone(plan.MaxZones) {
		zones = append(zones, zone.String())
	}
	choices, ranges := scene.Members()
	d := declarations{owners: map[string]reflect.Type{}, names: map[reflect.Type]string{reflect.TypeFor[scene.Scene](): "Scene"}, written: map[string]string{
		"Zones": literal(zones), "Zone": "Zones[number]", "Counts": "Partial<Record<Zone, number>>",
		"Outputs": literal(scene.Outputs), "Kind": "keyof Outputs", "Output": "Outputs[Kind][number]",
		"SessionPhases": literal(record.Phases()), "SummaryParts": literal(report.Parts()),
		"SceneChoices": literal(choices), "SceneRanges": literal(ranges), "DefaultScene": literal(scene.Default()),
		"Scene": "{[Name in keyof SceneChoices]: SceneChoices[Name][number]} & Record<keyof SceneRanges, number>",
	}}
	for name, value := range exported {
		d.names[reflect.TypeOf(value)] = name
	}
	for _, value := range exported {
		d.typeOf(reflect.TypeOf(value))
	}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(d.written)) {
		fmt.Fprintf(&text, "export type %s = %s;\n", name, d.written[name])
	}
	if err := os.WriteFile(os.Args[1], []byte(text.String()), 0o600); err != nil {
		log.Fatal(err)
	}
}
