package document

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// WriteYAML writes a value by its JSON tags, with one node, link or demand on each line.
func WriteYAML[T any](w io.Writer, value T) error {
	asJSON, err := json.Marshal(value)
	if err != nil {
		return err
	}
	var tree yaml.Node
	if err := yaml.Unmarshal(asJSON, &tree); err != nil {
		return fmt.Errorf("writing YAML: %w", err)
	}
	restyle(tree.Content[0], false)
	text, err := yaml.Dump(&tree, yaml.WithIndent(2), yaml.WithLineWidth(-1), yaml.WithCompactSeqIndent(false))
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

func restyle(n *yaml.Node, inList bool) {
	for _, child := range n.Content {
		restyle(child, n.Kind == yaml.SequenceNode)
	}
	isMap := func(child *yaml.Node) bool { return child.Kind == yaml.MappingNode }
	isBlock := func(child *yaml.Node) bool { return child.Kind != yaml.ScalarNode && child.Style != yaml.FlowStyle }
	switch {
	case n.Kind == yaml.ScalarNode:
		// Other tools read these words as booleans.
		if !slices.Contains([]string{"y", "n", "yes", "no", "on", "off"}, strings.ToLower(n.Value)) {
			n.Style = 0
		}
	case slices.ContainsFunc(n.Content, isMap), slices.ContainsFunc(n.Content, isBlock), isMap(n) && !inList:
		n.Style = 0
	}
}
