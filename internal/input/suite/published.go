package suite

import (
	"go.yaml.in/yaml/v3"

	"github.com/pdbench/pdbench/internal/output/results"
)

func (r reader) published(n *yaml.Node) (*results.Published, error) {
	pairs, err := r.pairs(n, "published")
	if err != nil {
		return nil, err
	}
	table := &results.Published{}
	for _, p := range pairs {
		switch p.key {
		case "source":
			table.Source = p.value.Value
		case "settings":
			err = each(r, p, &table.Settings, r.publishedSetting)
		case "epochs":
			table.Rows, err = r.publishedRows(p.value)
		default:
			err = unknownKey(p.place, p.key, []string{"source", "settings", "epochs"})
		}
		if err != nil {
			return nil, err
		}
	}
	for _, row := range table.Rows {
		if len(row.Epochs) != len(table.Settings) {
			return nil, r.at(n).Errorf("%s has %d published figures for %d settings", row.Algorithm, len(row.Epochs), len(table.Settings))
		}
	}
	return table, nil
}

func (r reader) publishedSetting(n *yaml.Node) (map[string]any, error) {
	pairs, err := r.pairs(n, "a published setting")
	setting := Values{}
	for _, p := range pairs {
		setting[p.key] = Value{V: p.value.Value}
		if v, ok := parseNumber(p.value.Value); ok {
			setting[p.key] = Value{V: v}
		}
	}
	return setting.Plain(), err
}

func (r reader) publishedRows(n *yaml.Node) ([]results.PublishedRow, error) {
	pairs, err := r.pairs(n, "epochs")
	var rows []results.PublishedRow
	for _, p := range pairs {
		a, err := r.axis(Decimal(p.key, 0, nil), p.value)
		if err != nil {
			return nil, err
		}
		row := results.PublishedRow{Algorithm: p.key}
		for _, c := range a.choices {
			row.Epochs = append(row.Epochs, c.Float(p.key))
		}
		rows = append(rows, row)
	}
	return rows, err
}
