package udp

import (
	"net"
	"net/netip"
	"strconv"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"antiphase/internal/core/clock"
)

// expedited is the DSCP class of voice traffic, which Wi-Fi sends first.
const expedited = 46 << 2

// port reads with the kernel's receive timestamps, and writes without waiting.
type port struct {
	conn    *net.UDPConn
	raw     syscall.RawConn
	ipv6    bool
	now     func() clock.Local
	opened  time.Time
	ages    ages
	control []byte
}

func newPort(conn *net.UDPConn, now func() clock.Local) (*port, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	p := &port{conn: conn, raw: raw, now: now, opened: time.Now(), control: make([]byte, 64)}
	p.ipv6 = conn.LocalAddr().(*net.UDPAddr).IP.To4() == nil
	p.ages.wallAhead = time.Duration(p.opened.UnixNano())
	// Each option only makes timing better, so none is required.
	return p, raw.Control(func(fd uintptr) {
		_ = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1)
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_IP, unix.IP_TOS, expedited)
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_IPV6, unix.IPV6_TCLASS, expedited)
	})
}

func (p *port) read(buf []byte) (int, netip.AddrPort, clock.Local, error) {
	n, controlLen, _, from, err := p.conn.ReadMsgUDPAddrPort(buf, p.control)
	// In this order, a pause between the two readings makes the result later, never earlier.
	wall := time.Now()
	at := p.now()
	if err != nil {
		return 0, from, at, err
	}
	if stamp, ok := kernelStamp(p.control[:controlLen]); ok {
		at = at.Add(-p.ages.atLeast(stamp, time.Duration(wall.UnixNano()), wall.Sub(p.opened)))
	}
	return n, from, at, nil
}

// kernelStamp returns the wall time of arrival, counted from 1970.
func kernelStamp(control []byte) (time.Duration, bool) {
	if len(control) < unix.CmsgLen(int(unsafe.Sizeof(unix.Timespec{}))) {
		return 0, false
	}
	header, data, _, err := unix.ParseOneSocketControlMessage(control)
	if err != nil || header.Level != unix.SOL_SOCKET || header.Type != unix.SCM_TIMESTAMPNS {
		return 0, false
	}
	return time.Duration((*unix.Timespec)(unsafe.Pointer(&data[0])).Nano()), true
}

// write goes past the runtime's poller, which would wait on a full socket
// buffer. A failure is a lost packet.
func (p *port) write(packet []byte, to netip.AddrPort) {
	var addr unix.Sockaddr
	switch ip := to.Addr(); {
	case p.ipv6:
		addr = &unix.SockaddrInet6{Port: int(to.Port()), Addr: ip.As16(), ZoneId: zoneIndex(ip.Zone())}
	case ip.Is4():
		addr = &unix.SockaddrInet4{Port: int(to.Port()), Addr: ip.As4()}
	default:
		return
	}
	_ = p.raw.Control(func(fd uintptr) { _ = unix.Sendto(int(fd), packet, unix.MSG_DONTWAIT, addr) })
}

func zoneIndex(zone string) uint32 {
	if zone == "" {
		return 0
	}
	if nic, err := net.InterfaceByName(zone); err == nil {
		return uint32(nic.Index)
	}
	index, _ := strconv.ParseUint(zone, 10, 32)
	return uint32(index)
}
