package sru

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

func (x *exchange) check() {
	for _, n := range x.Diagnostics {
		if x.IsFull() {
			return
		}
		x.reportDiagnostic(n)
	}
	x.checkEmptyRecords()
	if len(x.Diagnostics) > 0 || !x.expectsSRU() {
		return
	}
	const firstRedirect, notModified, firstError = 300, 304, 400
	switch code, _ := number(x.root, "status"); {
	case code >= firstError:
		x.reportStatus(code)
	case code == notModified, code/100 == 1:
	case code >= firstRedirect:
		x.reportRedirect()
	case x.Name == httpResponse:
		x.reportOtherBody()
	case x.request != nil && operationOf(x.request.Name) != operationOf(x.Name):
		x.reportOtherOperation()
	case x.Name == searchResponse && x.Sound:
		x.checkRecordsCame()
	}
}

// expectsSRU is false where a browser fetches an icon or a home page over the same connection.
func (x *exchange) expectsSRU() bool {
	if x.request == nil {
		return true
	}
	return x.request.Name != httpRequest && (!x.request.State.isBare || x.Name != httpResponse)
}

// statusAdvice says what an HTTP error calls for, and names the part of the request that it is about.
func statusAdvice(code int64) (advice, blamed string) {
	switch code {
	case 400:
		return "Check that the spaces, quotes and accents of the query are percent-encoded.", "query"
	case 401:
		return "The server wants a user name and password, or a key, and has not been given one that it accepts.", ""
	case 403:
		return "Ask the operator whether your address and account are allowed, and whether a key is needed.", ""
	case 404, 410:
		return "Check the path, which names the database. Its upper and lower case matter.", "path"
	case 405, 415, 501:
		return "The server does not take this form of request. Try GET, which every SRU server has.", "method"
	case 406:
		return "Ask for application/sru+xml or text/xml, or leave Accept and httpAccept out.", "httpAccept"
	case 407:
		return "A proxy on the way wants a user name and password. Give them in the client's proxy settings.", ""
	case 413, 414:
		return "Shorten the query, or send it by POST.", "query"
	case 429:
		return "Send fewer requests in a minute, and ask for more records in each.", ""
	case 502, 503, 504:
		return "The service is down or too slow behind its web server. Try later, or with fewer records.", ""
	}
	return finding.HTTPStatus.Remedy, ""
}

func (x *exchange) reportStatus(code int64) {
	advice, blamed := statusAdvice(code)
	body := english.Labelled(", and sends ", describeBody(x.Reader, x.root))
	_, asked := x.asked()
	f := finding.HTTPStatus.New("the server answers with %s%s", status(x.Reader, x.root), body)
	x.report(f.Advise("%s", advice), x.root.Child("status"), asked.Child(blamed))
}

func (x *exchange) reportRedirect() {
	location := header(x.Reader, x.root, "Location")
	address, _, _ := strings.Cut(location, "?")
	to := english.Labelled(", and points to ", quote.Shorten(address, maxQuoted))
	f := finding.HTTPRedirect.New("the server answers with %s%s", status(x.Reader, x.root), to)
	_, asked := x.asked()
	switch lower := strings.ToLower(address); {
	case strings.Contains(lower, "login") || strings.Contains(lower, "signin"):
		f = f.Advise("That looks like a login page. Ask the operator for an address that a program can use.")
	case strings.HasPrefix(lower, "https:") && !strings.HasPrefix(string(asked.Child("server").Bytes()), "https:"):
		f = f.Advise("Give the client that address, with https and its port, which is usually 443.")
	}
	x.report(f, x.root.Child("status"), asked.Child("path"))
}

func (x *exchange) reportOtherBody() {
	body := describeBody(x.Reader, x.root)
	r, asked := x.asked()
	wanted := value(r, asked, "httpAccept") + value(r, asked, "responseType")
	isAsAsked := wanted != "" && !strings.Contains(wanted, "sru+xml") ||
		body == "JSON" && strings.Contains(header(r, asked, "Accept"), "json")
	switch encoding := header(x.Reader, x.root, "Content-Encoding"); {
	case isAsAsked, !x.Sound, x.request == nil && body == "":
	case body == "":
		isLeftOut := x.Stream == finding.None && header(x.Reader, x.root, "Content-Length") != "0" // Of a paste.
		if !isLeftOut {
			x.Report(finding.SRUOtherBody.New("the response has no body"), x.root)
		}
	case encoding != "" && encoding != "identity" && !strings.Contains(body, "ML") && body != "JSON":
		f := finding.HTTPBody.New("the body is compressed%s, and cannot be expanded", quoted(encoding))
		f = f.Advise("Only the exact bytes of gzip and deflate can be read. Capture again without Accept-Encoding.")
		x.Report(f.As(finding.Note), x.root.Child("body"))
	default:
		f := finding.SRUOtherBody.New("the server sends %s in place of an SRU response", body)
		x.report(f, x.root.Child("body"), asked.Child("path"))
	}
}

func (x *exchange) reportOtherOperation() {
	_, asked := x.asked()
	f := finding.SRUOtherBody.New("the server answers the %s with its %s", x.request.Name, x.Name)
	if x.Name == explainResponse {
		f = f.Advise("Servers send explain when they see no operation. In SRU 1, give operation and version.")
	}
	x.report(f, x.root, asked)
}

// checkRecordsCame reports hits that bring no record, unless only their number was asked for.
func (x *exchange) checkRecordsCame() {
	hits, _ := number(x.root, "numberOfRecords")
	if hits == 0 || x.root.Child("records").Count() > 0 || x.request != nil && x.request.State.wantsCountOnly {
		return
	}
	_, asked := x.asked()
	if wantsCountOnly(asked) { // By the server's echo.
		return
	}
	_, hasCount := number(asked, "maximumRecords")
	start, _ := number(asked, "startRecord")
	const text = "the search has %s, but the response holds no record%s"
	found, at := english.Count(hits, "hit"), x.root.Child("numberOfRecords")
	switch {
	case !asked.Exists():
		x.Report(finding.SRUNoRecords.New(text, found, "").As(finding.Note), at)
	case start > hits:
		f := finding.SRUNoRecords.New(text, found, ": startRecord lies beyond the last")
		x.report(f.Advise("Count from 1, and start at no more than %d.", hits), at, asked.Child("startRecord"))
	case !hasCount:
		x.report(finding.SRUNoRecords.New(text, found, ": the request gives no maximumRecords"), at, asked)
	default:
		f := finding.SRUNoRecords.New(text, found, ", and no diagnostic says why")
		f = f.Advise("Try another recordSchema, and ask the operator whether your account may fetch records.")
		x.report(f, at, asked.Child("maximumRecords"))
	}
}

func (x *exchange) checkEmptyRecords() {
	for record := range x.root.Child("records").Items() {
		data := record.Child("recordData")
		isEmpty := len(data.Bytes()) == 0 && !record.Has(tree.Cut) && record.Entry().Type == recordType
		if isEmpty && !x.IsFull() {
			x.Report(finding.RecordEmpty.New("The record is empty: its recordData holds nothing."), record)
		}
	}
}
