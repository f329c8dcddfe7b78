"""What a later dutycast has lost or changed. Each function yields a line for each fault, and allows additions."""

import math

ROLES = [None, "viewer", "analyst", "admin"]
FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
# Nothing can tell whether a change to one of these widens it, so any change counts.
OPAQUE = ("pattern", "format", "multipleOf", "uniqueItems", "allOf", "not", "prefixItems")


def changes(old, new, relative=0.0, absolute=0.0, ignore=(), at=""):
    """Between two JSON values. Keys in `ignore` must be there, but may hold anything."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{at}.{key} is gone"
            elif key not in ignore:
                yield from changes(value, new[key], relative, absolute, ignore, f"{at}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{at} had {len(old)} items and has {len(new)}"
        else:
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from changes(*pair, relative, absolute, ignore, f"{at}[{index}]")
    elif not (
        math.isclose(old, new, rel_tol=relative, abs_tol=absolute)
        if {type(old), type(new)} <= {int, float}
        else type(old) is type(new) and old == new
    ):
        yield f"{at} was {old!r:.80} and is {new!r:.80}"


class Schemas:
    """Compares JSON schemas by structure, following each side's references within its own document."""

    def __init__(self, old_document=None, new_document=None):
        self.old_document, self.new_document = old_document, new_document
        self.under_way = set()

    def breaks(self, old, new, at, sent):
        """`sent` is for what a caller sends, of which all that was accepted must still be."""
        pair = id(old), id(new)
        if pair in self.under_way:  # A model's members are models.
            return []
        self.under_way.add(pair)
        faults = []
        if sent and "default" in old:
            faults += changes({"default": old["default"]}, new, at=at)
        offered = list(_alternatives(new, self.new_document))
        for one in _alternatives(old, self.old_document):
            rivals = [
                list(self._faults(one, other, at, sent)) for other in offered if _like(one, other, sent)
            ]
            faults += min(rivals, key=len, default=[f"{at} has lost {one.get('const', one.get('type'))!r}"])
        self.under_way.remove(pair)
        return faults

    def _faults(self, old, new, at, sent):
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(field, new["properties"][name], f"{at}.{name}", sent)
            else:
                yield f"{at}.{name} is gone"
        for key in ("items", "additionalProperties", "propertyNames"):
            before, after = (one.get(key, True) for one in (old, new))
            if sent and before is not False and after is False:
                yield f"{at} refuses {key}"
            elif before is not False and (isinstance(after, dict) if sent else isinstance(before, dict)):
                pair = (one if isinstance(one, dict) else {} for one in (before, after))
                yield from (
                    self.breaks(*pair, f"{at}[]", sent) if sent or after is not True else [f"{at}[] is gone"]
                )
        for pattern, field in old.get("patternProperties", {}).items():
            if pattern in new.get("patternProperties", {}):
                yield from self.breaks(field, new["patternProperties"][pattern], f"{at}[]", sent)
            else:
                yield f"{at} has lost the keys {pattern}"
        before, after = set(old.get("required", [])), set(new.get("required", []))
        if not sent:
            yield from (
                f"{at}.{name} may be absent" for name in (before - after) & set(new.get("properties", {}))
            )
            return
        yield from (f"{at}.{name} is newly required" for name in after - before)
        for key in new:
            if (
                (key in FLOORS and new[key] > old.get(key, -math.inf))
                or (key in CEILINGS and new[key] < old.get(key, math.inf))
                or (key in OPAQUE and new[key] != old.get(key))
            ):
                yield f"{at} is narrower: {key} was {old.get(key)} and is {new[key]}"


def _alternatives(schema, document):
    """A union's members and an enumeration's values one by one, however they were grouped."""
    if "$ref" in schema:
        yield from _alternatives(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    elif members := schema.get("anyOf") or schema.get("oneOf"):
        for member in members:
            yield from _alternatives(member, document)
    elif "enum" in schema:
        yield from ({"type": schema.get("type"), "const": value} for value in schema["enum"])
    else:
        yield schema


def _like(old, new, sent):
    if "const" in new:
        return "const" in old and old["const"] == new["const"]
    types = old.get("type"), new.get("type")
    return types[0] == types[1] or (
        types[1] is None or types == ("integer", "number") if sent else not types[0]
    )


def api_breaks(old, new):
    """Between two OpenAPI documents."""
    schemas = Schemas(old, new)

    def content(before, after, at, sent):
        for media, body in before.get("content", {}).items():
            if media not in after.get("content", {}):
                yield f"{at} has lost {media}"
            else:
                yield from schemas.breaks(
                    body.get("schema", {}), after["content"][media].get("schema", {}), at, sent
                )

    def parameters(operation):
        """As the fields of one object."""
        named = {f"{each['in']}.{each['name']}": each for each in operation.get("parameters", [])}
        return {
            "properties": {name: each["schema"] for name, each in named.items()},
            "required": [name for name, each in named.items() if each.get("required")],
        }

    for path, operations in old["paths"].items():
        for method, before in operations.items():
            at, after = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if after is None:
                yield f"{at} is gone"
                continue
            if ROLES.index(after.get("x-role")) > ROLES.index(before.get("x-role")):
                yield f"{at} needs a higher role"
            yield from schemas.breaks(parameters(before), parameters(after), f"{at} parameters", True)
            bodies = before.get("requestBody", {}), after.get("requestBody", {})
            if bodies[1].get("required") and not bodies[0].get("required"):
                yield f"{at} body is newly required"
            yield from content(*bodies, f"{at} body", True)
            for status, reply in before["responses"].items():
                if status in after["responses"]:
                    yield from content(reply, after["responses"][status], f"{at} {status}", False)
                else:
                    yield f"{at} {status} is gone"


def command_breaks(old, new):
    for name, before in old.items():
        if not (after := new.get(name)):
            yield f"{name} is gone"
            continue
        for flag, choices in before["flags"].items():
            if flag not in after["flags"]:
                yield f"{name} {flag} is gone"
            elif after["flags"][flag] and not (choices and set(choices) <= set(after["flags"][flag])):
                yield f"{name} {flag} has lost choices"
        if after["arguments"] < before["arguments"]:
            yield f"{name} takes fewer arguments"
        yield from (
            f"{name} newly requires {one}" for one in set(after["required"]) - set(before["required"])
        )


def python_breaks(old, new):
    for name, before in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif before is not None:
            after, known = new[name] or [], [one["name"] for one in before]
            for place, one in enumerate(before):
                # A new keyword may go anywhere, but a positional parameter must keep its place.
                candidates = after[place : place + 1] if "POSITIONAL" in one["kind"] else after
                if not any(one.items() <= other.items() for other in candidates):
                    yield f"{name} has changed its {one['name']}"
            for one in after:
                if one["name"] not in known and "default" not in one and not one["kind"].startswith("VAR"):
                    yield f"{name} newly requires {one['name']}"
