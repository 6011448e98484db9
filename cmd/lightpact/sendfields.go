package main

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/internal/web/api"
)

// commandOf only gives the fields their shape. The party judges them, as it does any request's.
func commandOf(zero events.Payload, fields []string, path string) (c api.Command, err error) {
	given := url.Values{}
	for _, field := range fields {
		name, value, found := strings.Cut(field, "=")
		if !found || name == "" {
			return c, fmt.Errorf("%s is not FIELD=VALUE; write a list with commas, and quote text that has spaces",
				english.Quote(field))
		}
		// An empty list of links would say that nothing is damaged. One of cities ends the override.
		if strings.Trim(value, ", ") == "" && name != "cities" {
			return c, fmt.Errorf("%s has no value; give one, or leave it out", english.Quote(field))
		}
		given.Add(name, value)
	}
	c.Type = zero.Type()
	if path == "" {
		c.Data, err = objectOf(reflect.TypeOf(zero), given)
		return c, err
	}
	if _, isNetwork := zero.(events.NetworkRegistered); isNetwork {
		c.Data, err = networkData(path, given)
		return c, err
	}
	file, err := source.Read(path)
	c.Data, c.Query, c.ContentType = file.Data, given, "application/octet-stream"
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".yaml" || extension == ".yml" {
		c.ContentType = "application/yaml"
	}
	return c, err
}

// networkData reads a file like the one that the party starts from.
func networkData(path string, fields url.Values) ([]byte, error) {
	carrier, err := config.ReadNetwork(path, input.Options{})
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(carrier)
	if err != nil {
		return nil, err
	}
	fields.Set("carrier", string(text))
	return objectOf(reflect.TypeFor[events.NetworkRegistered](), fields)
}

// objectOf writes fields such as instead.links=a,b as the JSON of a struct.
func objectOf(shape reflect.Type, fields url.Values) (json.RawMessage, error) {
	inner := map[string]url.Values{}
	object := map[string]json.RawMessage{}
	var err error
	for path, values := range fields {
		switch name, rest, nested := strings.Cut(path, "."); {
		case !nested:
			object[name], err = valueOf(typeOfField(shape, name), name, values)
		case inner[name] == nil:
			inner[name] = url.Values{rest: values}
		default:
			inner[name][rest] = values
		}
		if err != nil {
			return nil, err
		}
	}
	for name, fields := range inner {
		t := typeOfField(shape, name)
		if t.Kind() == reflect.Slice {
			object[name], err = objectOf(t.Elem(), fields)
			object[name] = json.RawMessage("[" + string(object[name]) + "]")
		} else {
			object[name], err = objectOf(t, fields)
		}
		if err != nil {
			return nil, err
		}
	}
	return json.Marshal(object)
}

func valueOf(t reflect.Type, name string, values []string) (json.RawMessage, error) {
	switch {
	case t.Kind() == reflect.Slice:
		items := []string{}
		for item := range strings.SplitSeq(strings.Join(values, ","), ",") {
			if strings.TrimSpace(item) != "" {
				items = append(items, strings.TrimSpace(item))
			}
		}
		return json.Marshal(items)
	case len(values) > 1:
		return nil, fmt.Errorf("%s is given twice; send one at a time, or use --file", name)
	case t.Kind() != reflect.String && json.Valid([]byte(values[0])):
		return json.RawMessage(values[0]), nil
	}
	return json.Marshal(values[0])
}

// typeOfField gives a misspelt field the type of the one that was meant, so that the party finds fault with its name
// alone. It takes any other unknown field for text.
func typeOfField(shape reflect.Type, name string) reflect.Type {
	text := reflect.TypeFor[string]()
	if shape.Kind() != reflect.Struct {
		return text
	}
	var names []string
	types := map[string]reflect.Type{}
	for _, field := range reflect.VisibleFields(shape) {
		if tag, _, _ := strings.Cut(field.Tag.Get("json"), ","); tag != "" && !field.Anonymous {
			names = append(names, tag)
			types[tag] = field.Type
		}
	}
	if meant := source.Nearest(name, names); meant != "" {
		return types[meant]
	}
	return text
}
