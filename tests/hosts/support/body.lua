-- In nginx, a source function that reads the request's body from its socket.
return function()
  local socket, ended = assert(ngx.req.socket()), false
  return function()
    if ended then return nil end
    local chunk, failure, rest = socket:receive(8192)
    assert(chunk or failure == "closed", failure)
    ended = not chunk
    return chunk or rest
  end
end
