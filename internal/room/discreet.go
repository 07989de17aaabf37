package room

// A device may be called after whoever holds it. So while the records are locked, a console is shown only its number.

// BeDiscreet says whether that is so.
func (m Moment) BeDiscreet(on bool) { m.room.cfg.Discreet = on }

func (d *entry) shownName() string {
	if d.cfg.Discreet && d.office == "" {
		return "#" + d.id[1:]
	}
	return d.name
}

func (r *Room) shownNotices() []Notice {
	notices := append([]Notice{}, r.notices.all...)
	for i := 0; r.cfg.Discreet && i < len(notices); i++ {
		notices[i].Name = ""
		if d := r.devices.withID(notices[i].Device); d != nil {
			notices[i].Name = d.shownName()
		}
	}
	return notices
}
