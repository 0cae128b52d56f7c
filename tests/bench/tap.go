//go:build unix

package main

import (
	"encoding/hex"
	"fmt"
	"io"
	"log"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

const exchanges = 2000

// A search for "river", and its answer of 23 hits.
var (
	request = must(hex.DecodeString("b6408d01008e01018f01009001ff910131b2089f6905626f6f6b73b525a12306" +
		"072a8648ce130301a018bf6615bf2c0a30089f7801019f7901049f2d057269766572"))
	response = must(hex.DecodeString("b70c970117980100990101960101"))
)

// compareSocat times exchanges with a server on loopback through each relay. The tap decodes and records them too.
func compareSocat(folder string) {
	server := must(net.Listen("tcp", "127.0.0.1:0"))
	defer server.Close()
	go answerAll(server)
	target := server.Addr().String()

	ours := through(func(port int) []string {
		listen := fmt.Sprint("127.0.0.1:", port)
		return []string{command, "tap", "--listen", listen, "--write", filepath.Join(folder, "tap.pcapng"), target}
	})
	theirs := through(func(port int) []string {
		listen := fmt.Sprint("TCP-LISTEN:", port, ",bind=127.0.0.1,nodelay")
		return []string{"socat", listen, "TCP:" + target + ",nodelay"}
	})
	us, them := medians(ours, theirs)
	difference := fmt.Sprintf("%+.2f ms", (us[0]-them[0])*1000)
	row("An exchange through the tap", "A search, on loopback", milliseconds(us[0]), "socat", milliseconds(them[0]),
		difference)
}

func answerAll(server net.Listener) {
	for {
		connection, err := server.Accept()
		if err != nil {
			return
		}
		received := make([]byte, len(request))
		for err == nil {
			_, err = io.ReadFull(connection, received)
			if err == nil {
				_, err = connection.Write(response)
			}
		}
		_ = connection.Close()
	}
}

// through returns a function that starts a relay, and gives the median seconds of an exchange through it.
func through(relayOn func(port int) []string) func() []float64 {
	return func() []float64 {
		address := freeAddress()
		args := relayOn(address.Port)
		relay := exec.Command(args[0], args[1:]...)
		must(0, relay.Start())
		defer func() {
			_ = relay.Process.Kill()
			_ = relay.Wait()
		}()
		connection := dial(address)
		defer connection.Close()

		times := make([]float64, exchanges)
		received := make([]byte, len(response))
		for i := range times {
			start := time.Now()
			must(connection.Write(request))
			must(io.ReadFull(connection, received))
			times[i] = time.Since(start).Seconds()
		}
		slices.Sort(times)
		return []float64{times[exchanges/2]}
	}
}

func freeAddress() *net.TCPAddr {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr)
}

// dial waits for the relay to listen.
func dial(address *net.TCPAddr) net.Conn {
	for range 500 {
		if connection, err := net.DialTCP("tcp", nil, address); err == nil {
			return connection
		}
		time.Sleep(10 * time.Millisecond)
	}
	log.Fatal("nothing listens at ", address)
	return nil
}
