package api

import (
	"fmt"
	"io"
	"net/http"
	"strconv"

	"antiphase/internal/office"
	"antiphase/internal/server/account"
)

func (a *API) quitRoutes() routes {
	return routes{"GET /quit": a.previewQuit, "POST /quit": a.quit}
}

// previewQuit says what quitting would end, which the owner cannot see in other therapists' rooms.
func (a *API) previewQuit(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	return c.ok(map[string]int{"sessions": a.cfg.Offices.Sessions()})
}

// quit stops every therapist's sets, says whether all devices have confirmed that, and has Run end.
func (a *API) quit(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	a.cfg.Log.Info("quitting, as the owner asked")
	answer := fmt.Sprintf("{\"silent\":%t}\n", office.Silence(a.cfg.Offices.Rooms()...) == nil)
	// The answer must be whole and on its way before the connection is closed.
	c.w.Header().Set("Content-Type", "application/json")
	c.w.Header().Set("Content-Length", strconv.Itoa(len(answer)))
	_, _ = io.WriteString(c.w, answer)
	_ = http.NewResponseController(c.w).Flush()
	select {
	case a.quitting <- struct{}{}:
	default:
	}
	return nil
}
