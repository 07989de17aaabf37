package device

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"antiphase/internal/core/wire"
)

// Visit is one person's time in a room. What they allow or refuse on a page holds for that long,
// so that the next person to hold the device inherits none of it.
type Visit struct {
	Room   string    // "" where people only wait
	Run    wire.Boot // of the room, which cannot vouch for what happened while it was off or asleep
	Number int       // of the sessions that have ended
}

// ID returns the name under which a page keeps its user's choices.
func (v Visit) ID() string { return fmt.Sprintf("%s%x.%d", v.roomPart(), uint32(v.Run), v.Number) }

func (v Visit) roomPart() string { return fmt.Sprintf("%.6x.", sha256.Sum256([]byte(v.Room))) }

// Follows reports whether the visit with that ID is known to be over.
func (v Visit) Follows(id string) bool {
	return id != "" && v.Room != "" && (!strings.HasPrefix(id, v.roomPart()) || !strings.HasSuffix(id, fmt.Sprint(".", v.Number)))
}
