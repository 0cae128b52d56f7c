package main

const usage = `berlens inspects Z39.50, SRU and BER: logs, transcripts, pasted hex, packet captures and MARC files.

Usage:
  berlens FILE... [options]           show the messages, and what went wrong
  berlens HEX [options]               the same for bytes typed as hex
  berlens decode [FILE...] [options]  the same; with no file or with -, read standard input
  berlens encode [FILE|-] [options]   turn the value form into BER
  berlens diff A B [options]          compare two messages or conversations
  berlens tap HOST:PORT [options]     relay a client to that server, and show what is said
  berlens serve [--addr HOST:PORT]    serve the page and the endpoint (127.0.0.1:8080)
  berlens --version

Options of decode:
  --format NAME        text (default), summary, json, value, markdown,
                       marcxml, marcjson, iso2709 or yaz-client
  --redact             overwrite passwords, tickets and card numbers
  --charset NAME       read all text and records in this set, such as marc-8
  --input FORM         auto (default), binary, hex or base64
  --protocols LIST     all, or names such as z3950 (default: all; z3950 for json and value)
  --no-guess           do not look for BER inside strings
  --der                note departures from DER
  --limit NAME=SIZE    change a limit, such as message=64M

Options of decode, encode and diff:
  --type MODULE.TYPE   the type of every message (default: tell it from the bytes)
  --schema FILE.asn    add your own ASN.1 modules; may be repeated
  --external OID=TYPE  the type that an EXTERNAL carries; may be repeated

Options of encode:
  --output FORM        binary, hex or base64 (default: hex on a terminal, else binary)

Options of tap, besides those of decode:
  --listen HOST:PORT   where the client connects (default: 127.0.0.1:2100)
  --write FILE.pcapng  also write a capture, which holds the passwords
  --tls                speak TLS to the server, and verify its certificate

Options of serve:
  --limit NAME=SIZE    change a limit of the endpoint, such as body=16M
  --site FOLDER        where the built page is (default: inside a release, or dist/site)

diff takes the options of decode, with --format text or json.

Examples:
  berlens search.pcap --format summary
  berlens bf 30 05 9f 81 53 01 00
  berlens dump.*.raw
  tcpdump -i any -U -w - port 210 | berlens decode --format summary -
  berlens *.pcap --format marcxml > records.xml
  echo '{"close":{"closeReason":0}}' | berlens encode --output hex
  berlens diff works.pcap fails.pcap

Exit status: 0 decoded; 1 decoded with an error finding, or the inputs differ;
2 a wrong call, or nothing readable. Of several files, the worst counts.
`
