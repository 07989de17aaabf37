package browser_test

import (
	"testing"

	"antiphase/internal/testkit/testbrowser"
)

func TestTheFloatingStripSaysThatARatingIsAskedFor(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole().opened()
	laptop := d.laptop(testbrowser.Options{})
	laptop.Click("#light-on")
	laptop.Click("#float")
	laptop.WaitFor(`documentPictureInPicture.window?.document.querySelector("[data-part=dot]")`)
	d.room.Do("POST", "/ask", nil)
	laptop.Opened().WaitText("There is a question for you")
}
