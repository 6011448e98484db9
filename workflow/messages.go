package workflow

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"

	"github.com/lightpact/lightpact/events"
)

// message is what a party remembers of one that it has sent or received.
type message struct {
	sequence uint64 // in this party's log
	epoch    uint64
	// kind is the same for messages of one type.
	kind uint32
	hash events.Hash
}

// messages lists those to or from one peer, by peer sequence. It is a table of
// bytes that only grows, so that a snapshot holds it as it is.
type messages []byte

// An entry of the table has the fields of a [message], in order.
const messageSize = 8 + 8 + 4 + sha256.Size

func (list messages) len() uint64 { return uint64(len(list) / messageSize) }

func (list messages) with(m events.Event, storedIn uint64) messages {
	list = binary.BigEndian.AppendUint64(list, storedIn)
	list = binary.BigEndian.AppendUint64(list, m.Epoch)
	list = binary.BigEndian.AppendUint32(list, crc32.ChecksumIEEE([]byte(m.Data.Type())))
	hash := sha256.Sum256(m.Bytes())
	return append(list, hash[:]...)
}

// nth counts from 1, and returns the zero message if there is no such one.
func (list messages) nth(n uint64) message {
	if n < 1 || n > list.len() {
		return message{}
	}
	entry := list[(n-1)*messageSize:][:messageSize]
	return message{
		sequence: binary.BigEndian.Uint64(entry), epoch: binary.BigEndian.Uint64(entry[8:]),
		kind: binary.BigEndian.Uint32(entry[16:]), hash: events.Hash(hex.EncodeToString(entry[20:])),
	}
}
