package suite

import (
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/operator"
)

const operatorKey = "operator"

// Operator returns the name of the operator under a key, or "" if that is no {operator: NAME, …}.
func (v Values) Operator(key string) string { return v.Text(key + "." + operatorKey) }

// operatorFields returns the keys that may stand beside an operator's name.
func operatorFields(key, name string) (fields []Field) {
	for _, own := range operator.KindNamed(name).Keys {
		full := key + "." + own.Name
		fields = append(fields, map[operator.KeyType]Field{
			operator.Count:  Count(full, 1, nil),
			operator.Number: Decimal(full, Positive, nil),
			operator.Flag:   Switch(full).Optional(),
			operator.Word:   {Key: full, choices: own.Words},
			operator.Array:  Array(full),
		}[own.Type])
	}
	return fields
}

// OperatorKeys returns the keys of each operator.
func OperatorKeys() map[string][]Field {
	keys := map[string][]Field{}
	for _, name := range operator.Names() {
		keys[name] = operatorFields("matrix", name)
	}
	return keys
}

// operator reads {operator: NAME, …}, where pairs[at] has the name.
func (r reader) operator(f Field, pairs []pair, at int) ([]Values, error) {
	named := pairs[at]
	if !f.takesOperators {
		return nil, named.place.Errorf("%s takes data, not an operator", f.Key)
	}
	nameField := Choice(f.Key+"."+operatorKey, operator.Names()...)
	name, err := nameField.parse(named.value.Value, named.place)
	if err != nil {
		return nil, err
	}
	chosen := Values{nameField.Key: name}
	s := &sweep{place: named.place, axes: []axis{{nameField.Key, []Values{chosen}}}}
	if err := r.fill(s, slices.Delete(pairs, at, at+1), f.Key+".", operatorFields(f.Key, chosen.Operator(f.Key)), operatorKey); err != nil {
		return nil, err
	}
	return s.expand()
}
