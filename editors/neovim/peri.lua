-- Peri in Neovim 0.7 or later. Copy this file into the folder `plugin` of your configuration.

local command = vim.g.peri_command or { "peri", "lsp" }
local on, client, panel = vim.api.nvim_create_autocmd, nil, nil
local symbols, asked, marks = {}, 0, vim.api.nvim_create_namespace("peri")

-- Writes the goals at the cursor into the panel, if that is open.
local function show_goals()
  local server = client and vim.lsp.get_client_by_id(client)
  if not (server and panel and vim.fn.bufwinid(panel) ~= -1 and vim.bo.filetype == "utp") then return end
  asked = asked + 1
  local turn = asked
  vim.lsp.buf_request(0, "peri/goals", vim.lsp.util.make_position_params(0, "utf-16"), function(failure, answer)
    if failure or turn ~= asked or not vim.api.nvim_buf_is_valid(panel) then return end
    vim.api.nvim_buf_set_lines(panel, 0, -1, false, vim.split(answer and answer.text or "", "\n"))
  end)
end

local function open_panel()
  if not (panel and vim.fn.bufwinid(panel) ~= -1) then
    vim.cmd("botright 12new | setlocal buftype=nofile bufhidden=wipe nobuflisted nonumber winfixheight statusline=Goals")
    panel = vim.api.nvim_get_current_buf()
    vim.cmd("wincmd p")
  end
  show_goals()
end

-- Says which item is being checked. While the imports load, that is the first line.
local function show_status(_, status)
  local buffer = vim.uri_to_bufnr(status.uri)
  vim.api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  if status.done then return show_goals() end
  local line = type(status.running) == "table" and status.running.start.line or 0
  pcall(vim.api.nvim_buf_set_extmark, buffer, marks, line, 0, { virt_text = { { "checking…", "Comment" } } })
end

-- Turns a name such as `\sqsubseteq` before the cursor into its symbol, and then types `after`, or else `instead`.
local function expand(after, instead)
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local name = (" " .. vim.api.nvim_get_current_line():sub(1, column)):match("[^/_](\\%a+)$")
  local symbol = symbols[name]
  if symbol then
    vim.api.nvim_buf_set_text(0, row - 1, column - #name, row - 1, column, { symbol })
    vim.api.nvim_win_set_cursor(0, { row, column - #name + #symbol })
  end
  vim.api.nvim_feedkeys(symbol and after or instead, "in", false)
end

local function attach(buffer)
  if not (client and vim.lsp.get_client_by_id(client)) then
    local config = { name = "peri", cmd = command, root_dir = vim.fn.getcwd(), flags = { debounce_text_changes = 50 } }
    config.handlers = { ["peri/status"] = show_status }
    config.on_init = function(_, answer) symbols = answer.capabilities.experimental.symbols end
    client = (vim.lsp.start or vim.lsp.start_client)(config)
  end
  if client then vim.lsp.buf_attach_client(buffer, client) end
end

on({ "BufRead", "BufNewFile" }, { pattern = "*.utp", command = "set filetype=utp" })
on({ "BufRead", "BufNewFile" }, { pattern = { "*.csp", "*.cspm", "*.fdr2" }, command = "set filetype=cspm" })
on({ "CursorMoved", "CursorMovedI", "TextChanged" }, { pattern = "*.utp", callback = show_goals })
on("FileType", {
  pattern = { "utp", "cspm" },
  callback = function(event)
    attach(event.buf)
    vim.cmd([[setlocal omnifunc=v:lua.vim.lsp.omnifunc commentstring=--\ %s expandtab shiftwidth=2 signcolumn=yes]])
    local lsp = vim.lsp.buf
    local keys = { K = lsp.hover, gd = lsp.definition, grr = lsp.references, grn = lsp.rename, gra = lsp.code_action,
      gO = lsp.document_symbol, gl = vim.diagnostic.open_float, ["]d"] = vim.diagnostic.goto_next }
    for key, action in pairs(keys) do vim.keymap.set("n", key, action, { buffer = event.buf }) end
    if event.match ~= "utp" then return end
    vim.keymap.set("i", "<Space>", function() expand(" ", " ") end, { buffer = event.buf })
    vim.keymap.set("i", "<Tab>", function() expand("", "\t") end, { buffer = event.buf })
  end,
})
-- From Neovim 0.9 on, the server colours the rest.
on("Syntax", {
  pattern = { "utp", "cspm" },
  callback = function()
    vim.cmd([[syntax match Comment "--.*" | syntax keyword Statement by proof qed calc have obtain fix assume show case assumes]])
    vim.cmd([[syntax match Keyword "^\l\+\ze\s\+[^ =]" | syntax keyword Todo sorry]])
  end,
})
vim.api.nvim_create_user_command("PeriGoals", open_panel, {})
