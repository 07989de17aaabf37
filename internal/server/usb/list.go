// Package usb keeps the serial ports on which pulsers are plugged in, and puts the firmware on boards.
// It opens no port that the user has not chosen: opening one can reset whatever is behind it.
package usb

import (
	"os"
	"path/filepath"
)

// espressif is the USB vendor of the ESP32-C6's own serial port.
const espressif = "303a"

// Candidate is a serial port that the system lists.
type Candidate struct {
	Name    string `json:"name"`
	Product string `json:"product"`
	Likely  bool   `json:"likely"` // it may be an ESP32
}

// Candidates lists the USB serial ports, and those that match the pattern in ANTIPHASE_PORTS. It opens none.
func Candidates() []Candidate {
	found := systemPorts()
	extra, _ := filepath.Glob(os.Getenv("ANTIPHASE_PORTS")) // a bad pattern matches nothing
	for _, name := range extra {
		found = append(found, Candidate{Name: name, Likely: true})
	}
	return found
}

// resolved follows the links by which a port may have several names.
func resolved(name string) string {
	if path, err := filepath.EvalSymlinks(name); err == nil {
		return path
	}
	return name
}
