package ble

import "antiphase/internal/host/problem"

// What a console may have to show, in its own language.
var (
	errNoBus           = problem.Define("ble.noBus", "", "cannot reach Bluetooth through the system's D-Bus (%w): install the bluez package and start it with `sudo systemctl start bluetooth`")
	errPoweredOff      = problem.Define("ble.poweredOff", "", "the Bluetooth adapter %s is powered off: run `rfkill unblock bluetooth` and `bluetoothctl power on`")
	errNoLE            = problem.Define("ble.noLE", "", "the adapter %s has no Bluetooth LE: use one made for Bluetooth 4.0 or later")
	errUnknownAdapter  = problem.Define("ble.unknownAdapter", "", "there is no Bluetooth adapter %q: choose %s with --adapter")
	errNoPermission    = problem.Define("ble.noPermission", "", "no permission to use Bluetooth: run `sudo usermod -aG bluetooth $USER`, then log in again")
	errScan            = problem.Define("ble.scan", "", "%s cannot scan (%w): try `bluetoothctl power off`, then `bluetoothctl power on`")
	errNoPlace         = problem.Define("ble.noPlace", "", "no place for another connection")
	errNoService       = problem.Define("ble.noService", "", "it does not offer the service")
	errAdvertise       = problem.Define("ble.advertise", "", "%s cannot advertise (%w): %w")
	errSmallMTU        = problem.Define("ble.smallMTU", "", "the Bluetooth connection to %s has an MTU of %d and needs %d: on both devices, remove or raise ExchangeMTU in /etc/bluetooth/main.conf")
	errUnproven        = problem.Define("ble.unproven", "", "%s connected by Bluetooth, but nothing came of it in %.0f s: if this repeats, restart Antiphase and Bluetooth on both devices")
	errOffer           = problem.Define("ble.offer", "", "cannot offer the Bluetooth service on %s: %w")
	errConnecting      = problem.Define("ble.connecting", "", "a device is in range, but connecting keeps failing (%w): bring the two closer, or restart Bluetooth on both")
	errOtherKey        = problem.Define("ble.otherKey", "", "the only devices in Bluetooth range have another key: switch the partner on or, if it is on, give both the same key file or pair them again")
	errGone            = problem.Define("ble.gone", "", "the Bluetooth adapter %s is gone: plug it in again")
	errOthersAdvertise = problem.Define("ble.othersAdvertise", "", "stop other programs that advertise, or use another adapter")
	errKernel          = problem.Define("ble.kernel", "", "Linux %s or the adapter refused it; some kernels refuse all from BlueZ before 5.87, so run `sudo apt update && sudo apt full-upgrade`, and reboot")
)
