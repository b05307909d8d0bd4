// Package escape keeps names and messages from users and plugins as plain text, wherever they are shown.
package escape

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Lines replaces control characters, which could drive a terminal, but keeps line breaks.
func Lines(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n':
			return r
		case r == '\t' || r == '\r':
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Line is Lines for text that must stay on one line.
func Line(s string) string { return strings.ReplaceAll(Lines(s), "\n", " ") }

var (
	markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]|~$#!@]|:/|www\\.")
	markdownEntity  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
)

// Markdown escapes one line, for a table's cell or a paragraph.
func Markdown(s string) string {
	return markdownSpecial.ReplaceAllStringFunc(markdownEntity.Replace(Line(s)), func(special string) string {
		return special[:len(special)-1] + `\` + special[len(special)-1:]
	})
}

var latexWords = strings.NewReplacer(
	"‖DᵀD‖", `$\|D^\top D\|$`, "‖BᵀB‖", `$\|B^\top B\|$`, `\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`,
	"%", `\%`, "_", `\_`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "–", "--", "−", "$-$", "‖", `$\|$`, "ᵀ", `$^\top$`, "²", "$^2$", "⁰", "$^0$", "·", `$\cdot$`,
	"×", `$\times$`, "α", `$\alpha$`, "β", `$\beta$`, "γ", `$\gamma$`, "∞", `$\infty$`, "ß", `\ss{}`,
)

var latexAccents = map[rune]string{0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x308: `"`, 0x30c: "v", 0x327: "c", 0x30a: "r"}

// LaTeX escapes one line as ASCII that compiles without packages. A character that it cannot spell becomes a question mark.
func LaTeX(s string) string {
	var out strings.Builder
	for _, r := range latexWords.Replace(norm.NFC.String(Line(s))) {
		parts := []rune(norm.NFD.String(string(r)))
		switch {
		case r < unicode.MaxASCII:
			out.WriteRune(r)
		case len(parts) == 2 && parts[0] < unicode.MaxASCII && latexAccents[parts[1]] != "":
			out.WriteString(`\` + latexAccents[parts[1]] + "{" + string(parts[0]) + "}")
		default:
			out.WriteByte('?')
		}
	}
	return out.String()
}

// CSV keeps a spreadsheet from reading a text field as a formula.
func CSV(s string) string {
	s = Line(s)
	if trimmed := strings.TrimSpace(s); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + s
	}
	return s
}

var unsafeInNames = regexp.MustCompile(`[^a-z0-9]+`)

// FileName reduces text to a short run of letters, digits and dashes.
func FileName(s string) string {
	s = unsafeInNames.ReplaceAllString(strings.ToLower(strings.NewReplacer("‖DᵀD‖", "norm", "‖BᵀB‖", "norm").Replace(s)), "-")
	return strings.Trim(s[:min(len(s), 60)], "-")
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./:,+-]+$`)

// Shell quotes one word for a POSIX shell.
func Shell(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
