package hazard

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lightpact/lightpact/internal/input/document"
	"github.com/lightpact/lightpact/network"
)

// message is the features of GeoJSON that make one alert, with its ID, its revision and what it replaces.
type message struct {
	network.Hazard
	features []*document.Value
}

// messagesOf gathers the features. A CAP alert that is served as GeoJSON may have one for each of its areas.
func messagesOf(features []*document.Value) (messages []message) {
	type issue struct {
		id             string
		revision       int64
		isCancellation bool
	}
	fromCAP := slices.ContainsFunc(features, func(feature *document.Value) bool {
		return kindOf(feature) != "" || property(feature.Get("properties"), "sender") != nil
	})
	index := map[issue]int{}
	for _, feature := range features {
		h := identify(feature, fromCAP)
		key := issue{h.ID, h.Revision, isCancellation(feature)}
		if i, seen := index[key]; seen && fromCAP && h.ID != "" {
			messages[i].features = append(messages[i].features, feature)
			continue
		}
		index[key] = len(messages)
		messages = append(messages, message{h, []*document.Value{feature}})
	}
	return messages
}

// kindOf returns CAP's type of message: Alert, Update or Cancel.
func kindOf(feature *document.Value) string {
	return property(feature.Get("properties"), "messageType", "msgType").String()
}

// isCancellation reports whether a feature cancels an alert, by its type of message, its status or a flag.
func isCancellation(feature *document.Value) bool {
	properties := feature.Get("properties")
	return isCancelled(kindOf(feature)) || isCancelled(property(properties, "status").String()) ||
		strings.EqualFold(property(properties, "cancelled", "canceled").String(), "true")
}

// identify returns a feature's ID and revision, and what it replaces.
func identify(feature *document.Value, fromCAP bool) (h network.Hazard) {
	properties := feature.Get("properties")
	// Drawing tools number their features from 0 in every file, which must not replace each other.
	if _, serial := feature.Get("id").Float(); !serial {
		h.ID = feature.Get("id").String()
	}
	// A CAP alert that is served as GeoJSON has the same ID as in XML.
	sender := property(properties, "sender").String()
	identifier := property(properties, "identifier", "id").String()
	if sender != "" && identifier != "" {
		h.ID = capID(sender, identifier)
	} else if fromCAP {
		h.ID = cmp.Or(h.ID, identifier)
	}
	h.Replaces = referencesOf(property(properties, "references"), sender)
	if len(h.Replaces) > 0 {
		return h
	}
	issued := property(properties, "updated", "lastupdate", "sent")
	h.Revision = revisionAt(issued.String())
	if milliseconds, ok := issued.Float(); ok && 0 < milliseconds && milliseconds < mapRevision {
		h.Revision = int64(milliseconds)
	}
	// USGS lists all the IDs of an event, and may change which one it prefers, so none is replaced for good.
	for id := range strings.SplitSeq(properties.Get("ids").String(), ",") {
		if id != "" && id != h.ID {
			h.Replaces = append(h.Replaces, id)
			h.Revision = max(h.Revision, 1)
		}
	}
	return h
}

// referencesOf returns every ID that the alerts in a feature's references may have.
func referencesOf(references *document.Value, sender string) (ids []string) {
	if references.Is(document.Scalar) {
		for _, id := range parseReferences(references.Text) {
			ids = append(ids, id)
			// Features that give no sender are known by their identifiers alone.
			if _, identifier, _ := strings.Cut(id, ","); sender == "" {
				ids = append(ids, identifier)
			}
		}
	}
	for _, reference := range references.List() {
		address := cmp.Or(reference.Get("@id"), reference.Get("id"), reference).String()
		identifier := cmp.Or(reference.Get("identifier").String(), address[strings.LastIndex(address, "/")+1:])
		ids = append(ids, address, identifier)
		if sender := cmp.Or(reference.Get("sender").String(), sender); sender != "" && identifier != "" {
			ids = append(ids, capID(sender, identifier))
		}
	}
	return slices.Compact(slices.DeleteFunc(ids, func(id string) bool { return id == "" }))
}
