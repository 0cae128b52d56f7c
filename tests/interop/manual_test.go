//go:build interop

package interop

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

// shellExamples maps the start of each line in the manual's sh blocks to the test that runs it.
// Those without one build or install: tests/module and tests/npm run them, and make test is what runs those.
var shellExamples = map[string]func(t *testing.T, line string){
	"tcpdump -i any -s 0":  tryCaptureFile,
	"tcpdump -i any -U":    tryLivePipe,
	"berlens tap":          tryTap,
	"tshark -r tls.pcap":   tryTLSExport,
	"curl -sv":             trySRU,
	"curl 127.0.0.1:8080":  tryEndpoint,
	"curl '127.0.0.1:8080": tryEndpoint,
	"make ":                nil,
	"go install ":          nil,
	"npm install ":         nil,
}

var shellBlock = regexp.MustCompile("(?ms)^```sh\n(.*?)^```")

func TestTheManualsShellExamples(t *testing.T) {
	top, _ := filepath.Glob("../../*.md")
	below, _ := filepath.Glob("../../docs/*.md")
	used := map[string]bool{}
	for _, path := range append(top, below...) {
		for _, block := range shellBlock.FindAllSubmatch(testkit.ReadFile(t, path), -1) {
			for line := range strings.Lines(string(block[1])) {
				used[runExample(t, strings.TrimSpace(line))] = true
			}
		}
	}
	for start := range shellExamples {
		if !used[start] {
			t.Errorf("no example starts with %q", start)
		}
	}
}

// runExample returns the row that it has used.
func runExample(t *testing.T, line string) string {
	for start, try := range shellExamples {
		if !strings.HasPrefix(line, start) {
			continue
		}
		if try != nil {
			t.Run(line, func(t *testing.T) { try(t, line) })
		}
		return start
	}
	t.Errorf("no test runs the example %q", line)
	return ""
}

// shell prepares a line, with pairs of the manual's addresses and those of the test.
func shell(t *testing.T, dir, line string, addresses ...string) *exec.Cmd {
	cmd := command(t, dir, "sh", "-c", strings.NewReplacer(addresses...).Replace(line))
	cmd.Env = append(cmd.Env, "PATH="+filepath.Dir(berlensPath)+":"+os.Getenv("PATH"), "no_proxy=*")
	return cmd
}

// A job is a line that runs until Ctrl-C.
type job struct {
	cmd    *exec.Cmd
	screen lockedBuffer
}

func startJob(t *testing.T, cmd *exec.Cmd) *job {
	j := &job{cmd: cmd}
	cmd.Stdout, cmd.Stderr = &j.screen, &j.screen
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(j.interrupt)
	return j
}

// await returns the first text on the screen that matches.
func (j *job) await(t *testing.T, pattern string) string {
	t.Helper()
	wanted := regexp.MustCompile(pattern)
	eventually(t, pattern, func() bool { return wanted.Match(j.screen.bytes()) })
	return string(wanted.Find(j.screen.bytes()))
}

func (j *job) interrupt() {
	if j.cmd.ProcessState == nil {
		_ = syscall.Kill(-j.cmd.Process.Pid, syscall.SIGINT)
		_ = j.cmd.Wait()
	}
}

const (
	searchScript = "open tcp:SERVER\nfind @attr 1=4 computer\nclose\n"
	loopbackPort = `127\.0\.0\.1:\d+`
)

func wantSearch(t *testing.T, path string) {
	t.Helper()
	if summary := berlens(t, nil, "--format", "summary", path); !bytes.Contains(summary, []byte("@attr 1=4 computer")) {
		t.Errorf("%s holds no search:\n%s", filepath.Base(path), summary)
	}
}

// captureSearch starts a line that runs tcpdump, and searches.
func captureSearch(t *testing.T, dir, line string) *job {
	ztest := startZtest(t)
	_, port, _ := net.SplitHostPort(ztest.address)
	j := startJob(t, shell(t, dir, line, "port 210", "port "+port))
	if j.await(t, "listening on|ermi") != "listening on" {
		t.Skipf("tcpdump may not capture here: %s", j.screen.bytes())
	}
	runClient(t, ztest.address, searchScript)
	return j
}

func tryLivePipe(t *testing.T, line string) {
	captureSearch(t, t.TempDir(), line).await(t, "@attr 1=4 computer")
}

func tryCaptureFile(t *testing.T, line string) {
	dir := t.TempDir()
	// Run by root, tcpdump writes as another user. -U lets the test see when the packets have arrived.
	j := captureSearch(t, dir, strings.Replace(line, "-w z.pcap", "-U -w -", 1)+" > z.pcap")
	eventually(t, "the search", func() bool {
		return bytes.Contains(testkit.ReadFile(t, filepath.Join(dir, "z.pcap")), []byte("computer"))
	})
	j.interrupt()
	wantSearch(t, filepath.Join(dir, "z.pcap"))
}

func tryTap(t *testing.T, line string) {
	dir, ztest := t.TempDir(), startZtest(t)
	j := startJob(t, shell(t, dir, "exec "+line, ":2100", ":0", "catalogue.example:210", ztest.address))
	runClient(t, j.await(t, loopbackPort), searchScript)
	j.await(t, "Close")
	j.interrupt()
	wantSearch(t, filepath.Join(dir, "z.pcapng"))
}

func trySRU(t *testing.T, line string) {
	printed := output(t, shell(t, t.TempDir(), line, "catalogue.example:210", startZtest(t).address), nil, 0)
	if !regexp.MustCompile(`(?s)searchRetrieveRequest.*fish.*searchRetrieveResponse`).Match(printed) {
		t.Errorf("got %s", printed)
	}
}

func tryEndpoint(t *testing.T, line string) {
	dir := t.TempDir()
	writeFile(t, dir, "search.pcap", testkit.ReadFile(t, testkit.FixturePath("conversations/search-marc.pcap")))
	address := startJob(t, shell(t, dir, "exec berlens serve --addr 127.0.0.1:0")).await(t, loopbackPort)
	answer := output(t, shell(t, dir, line+" --fail", "127.0.0.1:8080", address), nil, 0)
	if !regexp.MustCompile(`Close: finished|^bf30059f81530100`).Match(answer) {
		t.Errorf("got %s", answer)
	}
}

// tryTLSExport has OpenSSL send a search through a relay, which records the encrypted bytes.
func tryTLSExport(t *testing.T, line string) {
	dir := t.TempDir()
	const makeKey = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout k -out c"
	output(t, shell(t, dir, makeKey), nil, 0)
	accept := shell(t, dir, "exec openssl s_server -accept 127.0.0.1:0 -key k -cert c -keylogfile keys.log")
	if _, err := accept.StdinPipe(); err != nil { // The server stops at the end of its input.
		t.Fatal(err)
	}
	server := startJob(t, accept)
	address := server.await(t, loopbackPort)
	relay := startRelay(t, address)
	search := berlens(t, []byte(`{"searchRequest":{"smallSetUpperBound":0,"largeSetLowerBound":1,
		"mediumSetPresentNumber":0,"replaceIndicator":true,"resultSetName":"1","databaseNames":["books"],
		"query":"@attr 1=4 computer"}}`), "encode")
	output(t, shell(t, dir, "openssl s_client -nocommands -connect "+relay.address()), search, 0)
	server.await(t, "computer")
	writeFile(t, dir, "tls.pcap", relay.finish())
	_, port, _ := net.SplitHostPort(address)
	output(t, shell(t, dir, line, "==2100", "=="+port), nil, 0)
	wantSearch(t, filepath.Join(dir, "plain.pcapng"))
}
