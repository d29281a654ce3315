-- Reads {chunks, links, elsewhere} as JSON and writes each chunk of Markdown as HTML and Typst pieces.
-- Chunks are read apart, with raw markup off, so that no text can reach beyond its own place.
local job = pandoc.json.decode(io.read("a"), false)
local dialect = "markdown_strict-raw_html+tex_math_dollars+pipe_tables+smart+all_symbols_escapable"
  .. "+intraword_underscores+backtick_code_blocks+lists_without_preceding_blankline+startnum"
  .. "+space_in_atx_header"
local problems = pandoc.List()

local function link(element)
  local kind = pandoc.utils.stringify(element.content):lower()
  if element.target:sub(1, 1) == "#" then
    local id = kind .. "-" .. element.target:sub(2)
    if job.links[id] then return pandoc.Link(job.links[id], "#" .. id) end
    if job.elsewhere[id] then return pandoc.Str(job.elsewhere[id]) end
    if kind ~= "table" and kind ~= "figure" then return element.content end
    problems:insert("There is no " .. kind .. " named " .. element.target:sub(2) .. " to link to.")
    return pandoc.Str(kind .. " omitted")
  end
  if element.target:match("^https?://") or element.target:match("^[%w_-]+%.%a+$") then return element end
  return element.content
end

local function literal(element)
  if not element.text:find("%p") then return element end
  return pandoc.RawInline("typst", '#"' .. element.text:gsub('[\\"]', "\\%0") .. '";')
end

-- pandoc writes some symbols by names that Typst has dropped.
local renamed = {
  { "sect%.big", "⋂" }, { "sect", "∩" }, { "minus%.circle", "⊖" }, { "times%.circle", "⊗" },
  { "dot%.circle", "⊙" }, { "bracket%.l%.double", "⟦" }, { "bracket%.r%.double", "⟧" },
}

local function formula(element)
  local source = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ element }) }), "typst", { wrap_text = "none" })
  for _, name in ipairs(renamed) do
    source = source:gsub('%f[%w."]' .. name[1] .. '%f[^%w."]', name[2])
  end
  return pandoc.RawInline("typst", (source:gsub("%s+$", "")))
end

local function piece(blocks)
  local document = pandoc.Pandoc(blocks)
  return {
    text = pandoc.utils.stringify(blocks),
    html = pandoc.write(document, "html", { html_math_method = "mathml", wrap_text = "none" }),
    typst = pandoc.write(document:walk({ Str = literal, Math = formula }), "typst", { wrap_text = "none" }),
  }
end

local converted = pandoc.List()
for _, chunk in ipairs(job.chunks) do
  local document = pandoc.read(chunk, dialect):walk({
    Link = link,
    Image = function(image)
      problems:insert("A picture in Markdown is not printed: " .. image.src:sub(1, 80) .. ". Show it from a code cell.")
      return image.caption
    end,
    HorizontalRule = function() return {} end,
    CodeBlock = function(code) return pandoc.CodeBlock(code.text) end,
  })
  local pieces, pending = pandoc.List(), pandoc.Blocks({})
  local function flush()
    if #pending > 0 then pieces:insert(piece(pending)) end
    pending = pandoc.Blocks({})
  end
  for _, block in ipairs(document.blocks) do
    if block.t == "Header" then
      flush()
      local heading = piece(pandoc.Blocks({ pandoc.Plain(block.content) }))
      heading.level = block.level
      pieces:insert(heading)
    else
      pending:insert(block)
    end
  end
  flush()
  converted:insert(pieces)
end
io.write(pandoc.json.encode({ chunks = converted, problems = problems }))
