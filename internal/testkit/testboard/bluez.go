package testboard

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/godbus/dbus/v5"

	"antiphase/internal/testkit"
)

const (
	adapterPath                          = "/org/bluez/hci0"
	adapterFace, deviceFace              = "org.bluez.Adapter1", "org.bluez.Device1"
	serviceFace, characteristicFace      = "org.bluez.GattService1", "org.bluez.GattCharacteristic1"
	objectsFace, propertiesFace, uuidEnd = "org.freedesktop.DBus.ObjectManager", "org.freedesktop.DBus.Properties", "-5c1e-4b8a-9d3e-616e74697068"
)

type (
	properties = map[string]any
	methods    = map[string]any
)

// BlueZ stands in for Linux's Bluetooth daemon on a message bus of its own, so that a real browser reaches boards
// that run in real time. It has no connection interval and loses nothing.
type BlueZ struct {
	// Env is the variable that leads a browser to it.
	Env string

	t           testkit.T
	bus         *dbus.Conn
	discovering atomic.Bool

	mu      sync.Mutex
	objects map[dbus.ObjectPath]map[string]properties
	remotes []*Remote
}

// Remote is a board as the stand-in's adapter sees it.
type Remote struct {
	*Board
	Name string
	// Away puts it out of reach, which breaks any link.
	Away atomic.Bool

	path      dbus.ObjectPath
	connected atomic.Bool
}

// NewBlueZ has one adapter, until the test ends.
func NewBlueZ(t testkit.T) *BlueZ {
	t.Helper()
	address := privateBus(t)
	bus, err := dbus.Connect(address)
	testkit.Check(t, err)
	t.Cleanup(func() { bus.Close() })
	z := &BlueZ{Env: "DBUS_SYSTEM_BUS_ADDRESS=" + address, t: t, bus: bus, objects: map[dbus.ObjectPath]map[string]properties{}}
	testkit.Check(t, bus.ExportMethodTable(methods{"GetManagedObjects": z.all}, "/", objectsFace))
	z.add("/org/bluez", "org.bluez.AgentManager1", properties{}, methods{
		"RegisterAgent":       func(dbus.ObjectPath, string) *dbus.Error { return nil },
		"RequestDefaultAgent": func(dbus.ObjectPath) *dbus.Error { return nil },
	})
	z.add(adapterPath, adapterFace, properties{"Address": "00:00:00:00:00:FF", "Alias": "test", "Powered": true, "Discovering": false}, methods{
		"SetDiscoveryFilter": func(map[string]dbus.Variant) *dbus.Error { return nil },
		"StartDiscovery":     func() *dbus.Error { return z.discover(true) },
		"StopDiscovery":      func() *dbus.Error { return z.discover(false) },
	})
	_, err = bus.RequestName("org.bluez", 0)
	testkit.Check(t, err)
	return z
}

func (z *BlueZ) discover(on bool) *dbus.Error {
	z.discovering.Store(on)
	return z.set(adapterPath, adapterFace, properties{"Discovering": on})
}

func privateBus(t testkit.T) (address string) {
	if _, err := exec.LookPath("dbus-daemon"); err != nil {
		testkit.Missing(t, "dbus-daemon was not found")
	}
	folder, err := os.MkdirTemp("", "bus") // a socket's path must be short
	testkit.Check(t, err)
	daemon := exec.Command("dbus-daemon", "--session", "--nofork", "--print-address", "--address=unix:path="+folder+"/bus")
	out, err := daemon.StdoutPipe()
	testkit.Check(t, err)
	testkit.Check(t, daemon.Start())
	t.Cleanup(func() { _, _, _ = daemon.Process.Kill(), daemon.Wait(), os.RemoveAll(folder) })
	line, err := bufio.NewReader(out).ReadString('\n')
	testkit.Check(t, err)
	return strings.TrimSpace(line)
}

func variants(p properties) map[string]dbus.Variant {
	all := map[string]dbus.Variant{}
	for name, value := range p {
		all[name] = dbus.MakeVariant(value)
	}
	return all
}

func (z *BlueZ) all() (map[dbus.ObjectPath]map[string]map[string]dbus.Variant, *dbus.Error) {
	z.mu.Lock()
	defer z.mu.Unlock()
	all := map[dbus.ObjectPath]map[string]map[string]dbus.Variant{}
	for path, faces := range z.objects {
		for face, p := range faces {
			all[path] = map[string]map[string]dbus.Variant{face: variants(p)}
		}
	}
	return all, nil
}

func (z *BlueZ) add(path dbus.ObjectPath, face string, p properties, m methods) {
	z.mu.Lock()
	defer z.mu.Unlock()
	z.objects[path] = map[string]properties{face: p}
	testkit.Check(z.t, z.bus.ExportMethodTable(m, path, face))
	testkit.Check(z.t, z.bus.Emit("/", objectsFace+".InterfacesAdded", path, map[string]map[string]dbus.Variant{face: variants(p)}))
}

func (z *BlueZ) set(path dbus.ObjectPath, face string, changed properties) *dbus.Error {
	z.mu.Lock()
	defer z.mu.Unlock()
	for name, value := range changed {
		z.objects[path][face][name] = value
	}
	_ = z.bus.Emit(path, propertiesFace+".PropertiesChanged", face, variants(changed), []string{}) // the test may be over
	return nil
}

// Add brings a board within reach, and powers it off when the test ends, which fails at any hazard.
func (z *BlueZ) Add(b *Board, name string) *Remote {
	n := len(z.remotes) + 1
	r := &Remote{Board: b, Name: name, path: dbus.ObjectPath(fmt.Sprintf("%s/dev_00_00_00_00_00_%02X", adapterPath, n))}
	z.remotes = append(z.remotes, r)
	service, failed := r.path+"/service1", &dbus.Error{Name: "org.bluez.Error.Failed", Body: []any{"no link"}}
	z.add(r.path, deviceFace, properties{
		"Address": fmt.Sprintf("00:00:00:00:00:%02X", n), "Name": name, "Alias": name, "Adapter": dbus.ObjectPath(adapterPath),
		"UUIDs": []string{"a7f10001" + uuidEnd}, "RSSI": int16(-50), "Connected": false, "ServicesResolved": false, "Paired": false,
	}, methods{
		"Connect": func() *dbus.Error {
			for range 5 {
				if !r.Away.Load() {
					b.Link(true)
				}
				if time.Sleep(100 * time.Millisecond); b.Linked() {
					z.link(r, true)
					return nil
				}
			}
			return failed
		},
		"Disconnect": func() *dbus.Error { z.link(r, false); return nil },
	})
	z.add(service, serviceFace, properties{"UUID": "a7f10001" + uuidEnd, "Device": r.path, "Primary": true}, nil)
	z.add(service+"/char2", characteristicFace, properties{"UUID": "a7f10002" + uuidEnd, "Service": service, "Flags": []string{"write", "write-without-response"}}, methods{
		"WriteValue": func(data []byte, _ map[string]dbus.Variant) *dbus.Error {
			if !r.connected.Load() || len(data) > 20 {
				return failed
			}
			b.Give(Write, data)
			return nil
		},
	})
	notify := func(on bool) func() *dbus.Error {
		return func() *dbus.Error { return z.set(service+"/char3", characteristicFace, properties{"Notifying": on}) }
	}
	z.add(service+"/char3", characteristicFace, properties{"UUID": "a7f10003" + uuidEnd, "Service": service, "Flags": []string{"notify"}, "Notifying": false},
		methods{"StartNotify": notify(true), "StopNotify": notify(false)})
	z.add(service+"/char3/desc4", "org.bluez.GattDescriptor1", properties{"UUID": "00002902-0000-1000-8000-00805f9b34fb", "Characteristic": service + "/char3"}, nil)
	z.carry(r, service+"/char3")
	return r
}

func (z *BlueZ) link(r *Remote, up bool) {
	if r.connected.Swap(up) == up {
		return
	}
	if !up {
		r.Link(false)
		_ = z.set(r.path+"/service1/char3", characteristicFace, properties{"Notifying": false})
	}
	_ = z.set(r.path, deviceFace, properties{"Connected": up})
	_ = z.set(r.path, deviceFace, properties{"ServicesResolved": up})
}

// carry passes on a board's notifications, each no earlier than it was sent, and notices when its link has gone.
func (z *BlueZ) carry(r *Remote, characteristic dbus.ObjectPath) {
	type notification struct {
		data []byte
		sent time.Time
	}
	queue, over := make(chan notification, 256), make(chan struct{})
	r.Listen(Notify, func(data []byte, sent time.Time) {
		select {
		case queue <- notification{data, sent}:
		default:
		}
	})
	z.t.Cleanup(func() {
		close(over)
		for _, hazard := range r.PowerOff() {
			z.t.Errorf("%s: %s", r.Name, hazard)
		}
	})
	go func() {
		for tick := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-over:
				return
			case n := <-queue:
				time.Sleep(time.Until(n.sent))
				_ = z.set(characteristic, characteristicFace, properties{"Value": n.data})
			case <-tick:
				if r.Away.Load() || !r.Linked() {
					z.link(r, false)
				}
				if z.discovering.Load() && !r.Away.Load() { // a browser lists only what it has just heard
					_ = z.set(r.path, deviceFace, properties{"RSSI": int16(-50)})
				}
			}
		}
	}()
}
