// Inputs for the tests, written from X.690, ISO 2709 and the Z39.50 ASN.1 without the product's help.

import { readFileSync } from "node:fs";
import { repository } from "./launch.js";

export const fixture = (path) => readFileSync(repository(`testdata/${path}`));

export const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");

/** A tag in hex, the shortest length, and contents: a string is text. */
export function tlv(tag, ...parts) {
  const contents = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const digits = contents.length.toString(16);
  const length = bytes(digits.length % 2 ? `0${digits}` : digits);
  return Buffer.concat([
    bytes(tag),
    Buffer.from(contents.length < 128 ? [] : [0x80 + length.length]),
    length,
    contents,
  ]);
}

/** An Init request with a user name and password. */
export const initRequest = (implementationName = "client") =>
  tlv(
    "b4",
    bytes("83 02 05 e0 84 02 06 c0 85 02 10 00 86 02 10 00"),
    tlv("a7", tlv("30", tlv("81", "reader"), tlv("82", "open-sesame"))),
    tlv("9f6f", implementationName),
  );

/** A search for one term under a Bib-1 use attribute. */
export function searchRequest(use, term, database = "books") {
  const attributes = tlv("bf2c", tlv("30", tlv("9f78", [1]), tlv("9f79", [use])));
  const query = tlv(
    "b5",
    tlv("a1", bytes("06 07 2a 86 48 ce 13 03 01"), tlv("a0", tlv("bf66", attributes, tlv("9f2d", term)))),
  );
  return tlv(
    "b6",
    bytes("8d 01 00 8e 01 01 8f 01 00 90 01 ff"),
    tlv("91", "1"),
    tlv("b2", tlv("9f69", database)),
    query,
  );
}

/** A Present response with one record, whose syntax is 1.2.840.10003.5 and then these arcs. */
export function presentResponse(arcs, record) {
  const external = tlv("28", tlv("06", bytes("2a 86 48 ce 13 05"), arcs), tlv("81", record));
  return tlv("b9", bytes("98 01 01 99 01 02 9b 01 00"), tlv("bc", tlv("30", tlv("a1", tlv("a1", external)))));
}

/** A MARC 21 record. A field is [tag, data], with $ for the subfield delimiter. */
export function marcRecord(fields, encoding = "utf8") {
  const pad = (number, width) => String(number).padStart(width, "0");
  const data = fields.map(([, text]) => Buffer.from(`${text.replaceAll("$", "\x1f")}\x1e`, encoding));
  let offset = 0;
  let directory = "";
  fields.forEach(([tag], index) => {
    directory += tag + pad(data[index].length, 4) + pad(offset, 5);
    offset += data[index].length;
  });
  const base = 24 + directory.length + 1;
  const leader = `${pad(base + offset + 1, 5)}nam ${encoding === "utf8" ? "a" : " "}22${pad(base, 5)}   4500`;
  return Buffer.concat([Buffer.from(`${leader}${directory}\x1e`), ...data, Buffer.from("\x1d")]);
}

/** "Война и мир: роман в четырех томах" in Windows-1251, under a leader that says MARC-8. */
export const russianRecord = marcRecord(
  [
    [
      "245",
      "10$a\xc2\xee\xe9\xed\xe0 \xe8 \xec\xe8\xf0$b\xf0\xee\xec\xe0\xed \xe2 \xf7\xe5\xf2\xfb\xf0\xe5\xf5 \xf2\xee\xec\xe0\xf5",
    ],
  ],
  "latin1",
);

export const loansModule = `Loans DEFINITIONS IMPLICIT TAGS ::= BEGIN
  Loan ::= [APPLICATION 9] SEQUENCE { barcode [0] VisibleString, days [1] INTEGER }
  Fine ::= [APPLICATION 9] SEQUENCE { amount [5] INTEGER }
END`;

export const loan = tlv("69", tlv("80", "B-17"), tlv("81", [21]));
