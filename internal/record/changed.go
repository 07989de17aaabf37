package record

import "slices"

// An edit names the members that it changes, so that two edits to different members, made on two computers, both hold.

func sameNumber(a, b *int) bool { return a == b || a != nil && b != nil && *a == *b }

// named returns the names whose members differ.
func named(differ map[string]bool) (names []string) {
	for name, differs := range differ {
		if differs {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func take[T any](changed []string, name string, member *T, value T) {
	if changed == nil || slices.Contains(changed, name) {
		*member = value
	}
}

// Same reports whether two ratings say the same.
func (r Rating) Same(other Rating) bool { return r.ChangedFrom(other) == nil }

// ChangedFrom names the members in which r differs.
func (r Rating) ChangedFrom(was Rating) []string {
	return named(map[string]bool{"sud": !sameNumber(r.SUD, was.SUD), "voc": !sameNumber(r.VoC, was.VoC), "note": r.Note != was.Note})
}

func (r Rating) with(next Rating, changed []string) Rating {
	take(changed, "sud", &r.SUD, next.SUD)
	take(changed, "voc", &r.VoC, next.VoC)
	take(changed, "note", &r.Note, next.Note)
	return r
}

// ChangedFrom names the members in which a differs.
func (a About) ChangedFrom(was About) []string {
	return named(map[string]bool{
		"title": a.Title != was.Title, "negative": a.Negative != was.Negative, "positive": a.Positive != was.Positive, "done": a.Done != was.Done,
		"image": a.Image != was.Image, "emotion": a.Emotion != was.Emotion, "body": a.Body != was.Body,
	})
}

func (a About) with(next About, changed []string) About {
	take(changed, "title", &a.Title, next.Title)
	take(changed, "negative", &a.Negative, next.Negative)
	take(changed, "positive", &a.Positive, next.Positive)
	take(changed, "image", &a.Image, next.Image)
	take(changed, "emotion", &a.Emotion, next.Emotion)
	take(changed, "body", &a.Body, next.Body)
	take(changed, "done", &a.Done, next.Done)
	return a
}
