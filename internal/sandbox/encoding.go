package sandbox

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

type request struct {
	*http.Request
	body []byte
}

// decode reads a JSON body, and refuses a field that the vendor does not document.
func (r request) decode(into any) error {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return errors.New("the Content-Type must be application/json")
	}
	decoder := json.NewDecoder(bytes.NewReader(r.body))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// query returns a parameter, whose name is matched in any letter case.
func (r request) query(name string) string {
	for key, values := range r.URL.Query() {
		if strings.EqualFold(key, name) {
			return values[0]
		}
	}
	return ""
}

type reply struct {
	status int
	// body is nil, or becomes JSON. It must share no memory with the sandbox's state.
	body   any
	header http.Header
	gzip   bool
}

func ok(body any) reply { return reply{status: http.StatusOK, body: body} }

// verbatim is a reply with this JSON, or with no body.
func verbatim(status int, body string) reply {
	if body == "" {
		return reply{status: status}
	}
	return reply{status: status, body: json.RawMessage(body)}
}

func (r reply) with(name, value string) reply {
	if r.header == nil {
		r.header = http.Header{}
	}
	r.header.Set(name, value)
	return r
}

type encodedReply struct {
	reply
	content []byte
}

func (r reply) encode(request *http.Request, behaviour Behaviour) encodedReply {
	if r.body == nil {
		return encodedReply{reply: r}
	}
	content, err := json.Marshal(r.body)
	if err != nil {
		return encodedReply{reply{status: http.StatusInternalServerError}, []byte(err.Error())}
	}
	if behaviour.OtherKeyCase {
		content = swapKeyCase(content)
	}
	if behaviour.ByteOrderMark {
		content = append([]byte("\xef\xbb\xbf"), content...)
	}
	if r.gzip && strings.Contains(request.Header.Get("Accept-Encoding"), "gzip") {
		var packed bytes.Buffer
		packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		_, _ = packer.Write(content)
		_ = packer.Close()
		content, r = packed.Bytes(), r.with("Content-Encoding", "gzip")
	}
	return encodedReply{r.with("Content-Type", "application/json; charset=utf-8"), content}
}

func (e encodedReply) write(w http.ResponseWriter) {
	maps.Copy(w.Header(), e.header)
	if len(e.content) > 0 {
		w.Header().Set("Content-Length", strconv.Itoa(len(e.content)))
	}
	w.WriteHeader(e.status)
	_, _ = w.Write(e.content)
}

// swapKeyCase changes the case of each field name's first letter. The keys of dictionaries are data, and are left
// alone.
func swapKeyCase(content json.RawMessage) json.RawMessage {
	var list []json.RawMessage
	if content[0] == '[' && json.Unmarshal(content, &list) == nil {
		for i, item := range list {
			list[i] = swapKeyCase(item)
		}
		content, _ = json.Marshal(list)
	}
	var object map[string]json.RawMessage
	if content[0] == '{' && json.Unmarshal(content, &object) == nil {
		flipped := map[string]json.RawMessage{}
		for key, value := range object {
			if !slices.Contains([]string{"Message", "BeforeChanges", "AfterChanges", "properties"}, key) {
				value = swapKeyCase(value)
			}
			flipped[string(key[0]^0x20)+key[1:]] = value
		}
		content, _ = json.Marshal(flipped)
	}
	return content
}

// orNull gives JSON's null for an empty string.
func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func oauthError(status int, code, description string) reply {
	return reply{status: status, body: map[string]string{"error": code, "error_description": description}}
}

func webURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && parsed.Host != "" && (parsed.Scheme == "http" || parsed.Scheme == "https")
}
