#pragma once

#include <ns3/callback.h>
#include <ns3/object-base.h>
#include <ns3/trace-source-accessor.h>

#include <string>

namespace weft {

/// For a trace source that is not a plain member of its Owner. `find(owner)` returns a reference to it.
template <class Owner, class Find>
ns3::Ptr<const ns3::TraceSourceAccessor> AccessTrace(Find find) {
  class Accessor : public ns3::TraceSourceAccessor {
   public:
    explicit Accessor(Find finder) : m_find(finder) {}

    bool ConnectWithoutContext(ns3::ObjectBase* owner, const ns3::CallbackBase& callback) const override {
      m_find(dynamic_cast<Owner&>(*owner)).ConnectWithoutContext(callback);
      return true;
    }
    bool Connect(ns3::ObjectBase* owner, std::string context,
                 const ns3::CallbackBase& callback) const override {
      m_find(dynamic_cast<Owner&>(*owner)).Connect(callback, context);
      return true;
    }
    bool DisconnectWithoutContext(ns3::ObjectBase* owner, const ns3::CallbackBase& callback) const override {
      m_find(dynamic_cast<Owner&>(*owner)).DisconnectWithoutContext(callback);
      return true;
    }
    bool Disconnect(ns3::ObjectBase* owner, std::string context,
                    const ns3::CallbackBase& callback) const override {
      m_find(dynamic_cast<Owner&>(*owner)).Disconnect(callback, context);
      return true;
    }

   private:
    Find m_find;
  };
  return {new Accessor(find), false};
}

}  // namespace weft
