package usb

import (
	"strings"

	"go.bug.st/serial/enumerator"
)

func systemPorts() (found []Candidate) {
	ports, _ := enumerator.GetDetailedPortsList() // without a list there is nothing to offer
	for _, p := range ports {
		if p.IsUSB {
			found = append(found, Candidate{Name: p.Name, Product: p.Product, Likely: strings.EqualFold(p.VID, espressif)})
		}
	}
	return found
}

// claim has nothing to do, as Windows gives a port to one program at a time.
func claim(string) (release func(), err error) { return func() {}, nil }
