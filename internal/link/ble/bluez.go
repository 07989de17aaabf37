package ble

import (
	"context"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"antiphase/internal/host/problem"

	"github.com/godbus/dbus/v5"
)

const (
	bluezName           = "org.bluez"
	ifaceAdapter        = "org.bluez.Adapter1"
	ifaceDevice         = "org.bluez.Device1"
	ifaceGattManager    = "org.bluez.GattManager1"
	ifaceService        = "org.bluez.GattService1"
	ifaceCharacteristic = "org.bluez.GattCharacteristic1"
	ifaceAdvertiser     = "org.bluez.LEAdvertisingManager1"
	ifaceAdvertisement  = "org.bluez.LEAdvertisement1"
	ifaceObjects        = "org.freedesktop.DBus.ObjectManager"
	ifaceProperties     = "org.freedesktop.DBus.Properties"

	// callLimit bounds every call: BlueZ itself may never answer.
	callLimit = 10 * time.Second
)

// properties are those of one interface of one object.
type properties = map[string]dbus.Variant

// objects maps paths to interfaces to properties.
type objects = map[dbus.ObjectPath]map[string]properties

// get returns a property, or zero if it is missing or has another type.
func get[T any](p properties, name string) T {
	value, _ := p[name].Value().(T)
	return value
}

// adapter is one adapter, over a bus connection of its own. When that closes,
// however the process ends, BlueZ withdraws its service, advertisement and scan.
type adapter struct {
	bus  *dbus.Conn
	path dbus.ObjectPath
}

// openAdapter takes the adapter of that name or, if it is empty, the first that is on.
func openAdapter(ctx context.Context, name string) (*adapter, error) {
	bus, err := dbus.ConnectSystemBus(dbus.WithSignalHandler(dbus.NewSequentialSignalHandler()), dbus.WithOutgoingInterceptor(keepOrder))
	if err != nil {
		return nil, errNoBus.With(err)
	}
	a := &adapter{bus: bus}
	all, err := a.objects(ctx)
	if err == nil {
		a.path, err = chooseAdapter(all, name)
	}
	if err != nil {
		bus.Close()
		return nil, err
	}
	return a, nil
}

var errNoAdapter = problem.Define("ble.noAdapter", "", "this machine has no Bluetooth adapter: plug one in, or use --link udp")

func poweredOff(name string) error {
	return errPoweredOff.With(name)
}

func chooseAdapter(all objects, name string) (dbus.ObjectPath, error) {
	var names []string
	var unfit error
	for _, p := range slices.Sorted(maps.Keys(all)) {
		adapter, isAdapter := all[p][ifaceAdapter]
		if !isAdapter {
			continue
		}
		found := path.Base(string(p))
		_, hasLE := all[p][ifaceGattManager]
		switch names = append(names, found); {
		case name != "" && name != found:
		case !hasLE:
			unfit = errNoLE.With(found)
		case !get[bool](adapter, "Powered"):
			unfit = poweredOff(found)
		default:
			return p, nil
		}
	}
	switch {
	case unfit != nil:
		return "", unfit
	case names == nil:
		return "", errNoAdapter
	}
	return "", errUnknownAdapter.With(name, strings.Join(names, " or "))
}

func (a *adapter) name() string { return path.Base(string(a.path)) }

func (a *adapter) call(ctx context.Context, p dbus.ObjectPath, method string, args ...any) *dbus.Call {
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	call := a.bus.Object(bluezName, p).CallWithContext(ctx, method, 0, args...)
	call.Err = explain(call.Err)
	return call
}

// tell makes a call whose answer takes seconds and would change nothing.
func (a *adapter) tell(p dbus.ObjectPath, method string, args ...any) {
	a.bus.Object(bluezName, p).Go(method, dbus.FlagNoReplyExpected|dbus.FlagNoAutoStart, nil, args...)
}

func (a *adapter) objects(ctx context.Context) (objects, error) {
	var all objects
	err := a.call(ctx, "/", ifaceObjects+".GetManagedObjects").Store(&all)
	return all, err
}

var errNoDaemon = problem.Define("ble.noDaemon", "", "the Bluetooth service is not running: install the bluez package and run `sudo systemctl start bluetooth`; it starts only on a machine with an adapter")

// explain words the errors that a person can mend.
func explain(err error) error {
	var busErr dbus.Error
	if !errors.As(err, &busErr) {
		return err
	}
	switch name := strings.TrimPrefix(busErr.Name, "org.freedesktop.DBus.Error."); {
	case name == "AccessDenied":
		return errNoPermission
	case name == "ServiceUnknown", name == "NameHasNoOwner", name == "TimedOut",
		strings.HasPrefix(name, "Spawn."), strings.HasPrefix(name, "org.freedesktop.systemd1."):
		return errNoDaemon
	}
	return err
}

// watch subscribes to what happens to the adapter, its devices and BlueZ itself.
func (a *adapter) watch() (<-chan *dbus.Signal, error) {
	signals := make(chan *dbus.Signal, 64)
	a.bus.Signal(signals)
	fromBlueZ := dbus.WithMatchSender(bluezName)
	return signals, errors.Join(
		a.bus.AddMatchSignal(fromBlueZ, dbus.WithMatchInterface(ifaceObjects)),
		a.bus.AddMatchSignal(fromBlueZ, dbus.WithMatchInterface(ifaceProperties), dbus.WithMatchPathNamespace(a.path)),
		a.bus.AddMatchSignal(dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, bluezName)),
	)
}

// within reports whether p is an object below parent.
func within(p, parent dbus.ObjectPath) bool { return strings.HasPrefix(string(p), string(parent)+"/") }

// address returns the Bluetooth address in a device's path.
func address(device dbus.ObjectPath) string {
	return strings.ReplaceAll(strings.TrimPrefix(path.Base(string(device)), "dev_"), "_", ":")
}
