import recordSyntaxes from "../testdata/conversations/record-syntaxes.pcap";
import searchMarc from "../testdata/conversations/search-marc.pcap";
import attributeRefused from "../testdata/faults/attribute-refused.pcap";
import garbledRecord from "../testdata/faults/leader-says-marc8.pcap";
import kerberos from "../testdata/protocols/kerberos.pcap";
import ldap from "../testdata/protocols/ldap.pcap";
import certificate from "../testdata/protocols/pkix/certificate.der";
import snmpFailing from "../testdata/protocols/snmp-failing.pcap";
import type { Source } from "./state/reader.js";

const transcript = `Z> open catalogue.example:210/books
Connecting...OK.
Sent initrequest.
Connection accepted by v3 target.
Z> find @attr 1=9999 river
Sent searchRequest.
Received SearchResponse.
Search was a bloomin' failure.
Number of hits: 0, setno 1
Result Set Status: none
records returned: 0
Diagnostic message(s) from database:
    [114] Unsupported Use attribute -- v2 addinfo '9999'
Elapsed: 0.001929
`;

const dateTime = `# A DateTime: 12 June 1977
30 12 a1 10 30 0e 81 02 07 b9 a2 08 a1 06 82 01 06 83 01 0c
`;

const truncated = `# A Search request that stops inside its term
b6 47 8d 01 00 8e 01 01 8f 01 00 90 01 ff 91 01 31 b2 08 9f 69 05 62 6f 6f 6b 73 b5 2c a1 2a 06 07 2a
86 48 ce 13 03 01 a0 1f bf 66 1c bf 2c 0a 30 08 9f 78 01 01 9f 79 01 04 9f 2d 0c 72 69 76 65 72
`;

const loanRequest = `# An ILL-Request of ISO 10161
61 46 30 44 80 01 02 a1 0a a1 03 1b 01 47 a2 03 1b 01 37 a2 0c a0 0a 80 08 32 30 32 36 30 31 30 32 a9 03 0a 01 01
ab 0c 80 01 ff 81 01 ff 82 01 01 83 01 01 b0 12 a3 08 1b 06 41 75 73 74 65 6e a4 06 1b 04 45 6d 6d 61
`;

const cardTrace = `# A terminal looks for a payment application
=> 00 A4 04 00 0E 32 50 41 59 2E 53 59 53 2E 44 44 46 30 31 00
<= 6F 23 84 0E 32 50 41 59 2E 53 59 53 2E 44 44 46 30 31 A5 11 BF 0C 0E 61 0C 4F 07 A0 00 00 00 03 10 10 87 01 01 90 00
=> 00 A4 04 00 07 A0 00 00 00 04 10 10 00
<= 6A 82
`;

/** By the labels of their buttons. */
export const examples: Record<string, Source> = {
  "Failing search": { name: "attribute-refused.pcap", content: new Blob([attributeRefused]) },
  "Garbled record": { name: "leader-says-marc8.pcap", content: new Blob([garbledRecord]) },
  "yaz-client transcript": { content: transcript },
  Certificate: { name: "certificate.der", content: new Blob([certificate]) },
};

/** By their labels in the menu. */
export const moreExamples: Record<string, Source> = {
  "Search with MARC records": { name: "search-marc.pcap", content: new Blob([searchMarc]), start: { message: 5 } },
  "OPAC record": {
    name: "record-syntaxes.pcap",
    content: new Blob([recordSyntaxes]),
    start: { message: 7, text: "holdingsData" },
  },
  DateTime: { content: dateTime },
  "Truncated message": { content: truncated },
  "LDAP search and failed bind": { name: "ldap.pcap", content: new Blob([ldap]), start: { message: 9 } },
  "Interlibrary loan": { content: loanRequest },
  "Smart card": { content: cardTrace },
  "SNMP errors": { name: "snmp-failing.pcap", content: new Blob([snmpFailing]) },
  "Kerberos login": { name: "kerberos.pcap", content: new Blob([kerberos]) },
};
