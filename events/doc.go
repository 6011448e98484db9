// Package events is lightpact's stored and transmitted format: the catalogue
// of CloudEvents, their payloads, and the hash chain and signatures that make
// a party's log tamper-evident. docs/events.md describes the same for readers
// in other languages.
package events
