package pulser

import (
	"bytes"
	"hash/crc32"
	"strconv"
)

const (
	// Version is that of the line protocol.
	Version = 1
	// MaxNumber is the largest number in a line: the chip's small integers end there, and its clock wraps.
	MaxNumber = 1<<30 - 1

	maxLine = 160 // bytes between the colon and the newline
)

// Line is one message. A capital letter goes to the pulser, and a small one comes from it.
type Line struct {
	Kind    byte
	Numbers []int
}

func line(kind byte, numbers ...int) Line { return Line{kind, numbers} }

func checksum(body []byte) int { return int(crc32.ChecksumIEEE(body) & 0xFFFFFF) }

// Append adds the line as it travels.
func (l Line) Append(to []byte) []byte {
	from := len(to) + 1
	to = append(to, ':', l.Kind)
	for _, n := range l.Numbers {
		to = strconv.AppendInt(append(to, ' '), int64(n), 10)
	}
	sum := checksum(to[from:])
	return append(strconv.AppendInt(append(to, ' '), int64(sum), 10), '\n')
}

// Quit returns what makes a running pulser give way to MicroPython's prompt.
func Quit() []byte { return line('Q').Append(nil) }

// Scanner finds lines among any bytes. Its zero value is ready.
type Scanner struct {
	text   []byte
	inside bool
}

// Scan takes more bytes, and returns the sound lines that they complete.
func (s *Scanner) Scan(data []byte) (lines []Line) {
	for _, b := range data {
		switch {
		case b == ':':
			s.text, s.inside = s.text[:0], true
		case !s.inside:
		case b == '\n' || b == '\r':
			if l, ok := decode(s.text); ok {
				lines = append(lines, l)
			}
			s.inside = false
		default:
			s.text, s.inside = append(s.text, b), len(s.text) < maxLine
		}
	}
	return lines
}

func decode(text []byte) (l Line, ok bool) {
	words := bytes.Split(text, []byte(" "))
	if len(words) < 2 || len(words[0]) != 1 {
		return l, false
	}
	for _, word := range words[1:] {
		n, err := strconv.ParseUint(string(word), 10, 30)
		if err != nil {
			return l, false
		}
		l.Numbers = append(l.Numbers, int(n))
	}
	last := len(l.Numbers) - 1
	return Line{text[0], l.Numbers[:last]}, l.Numbers[last] == checksum(text[:bytes.LastIndexByte(text, ' ')])
}
