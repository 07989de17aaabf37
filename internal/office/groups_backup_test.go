package office

import (
	"fmt"
	"os"
	"testing"

	"antiphase/internal/practice"
)

func TestTheFrozenGroupsOfABackupOpen(t *testing.T) {
	sample, err := os.ReadFile("testdata/backup-groups-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	here := practice.Client{Home: "room", Name: "A label", Person: practice.Person{ID: "here"}}
	file, err := unpackGroups(sample, []practice.Client{here})
	if err != nil || len(file.Groups) != 1 {
		t.Fatalf("got %+v, %v", file, err)
	}
	g := file.Groups[0]
	if got := fmt.Sprintln(g.ID, g.Members, g.Setup.Settings.Hz, g.Setup.Scene.Sound); got != "gk2m4q6s7abcd [{room true}] 1.5 chime\n" {
		t.Errorf("got %s", got)
	}
}
